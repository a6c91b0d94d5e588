"""Other forms of a matrix: text, files and the objects of other libraries, read and written."""
