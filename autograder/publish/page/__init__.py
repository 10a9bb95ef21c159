"""The Python behind a page's cells. It runs in the reader's kernel, as ``heatlab_page``."""
