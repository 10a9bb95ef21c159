"""What a question is, and loading an assignment's key. Nothing here judges an answer."""
