"""Reading the working, for the answers that their samples did not settle.

Nothing here runs a student's code. It parses the code, and asks for runs by yielding requests for
``heatlab.homework.replay``. Whoever drives it sends back the samples.
"""
