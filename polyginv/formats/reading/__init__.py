"""Whatever a user gives, read as an exact matrix. No text is ever run as code.

Every reader builds an expression tree for each entry, and `tree` evaluates the trees in one field
that holds them all. There are three ways in.

An object: `objects.read_matrix`, or `objects.read_entry` for one entry
    A matrix of the library's own is returned at once. Lists, arrays and transfer functions are
    taken apart into entries, and `symbolic` converts SymPy's. A string is read as text.

Text: `scripts.parse_matrix`
    1. `dialects`, `macaulay` and `singular` rewrite what other systems print in the common
       syntax, which is the one that `tokens` knows.
    2. `tokens` splits it into tokens.
    3. `statements` groups them into statements, and `declarations` knows the commands among them.
    4. `scripts` chooses the statement that is the matrix, and the assignments that it needs.
    5. `layout` finds the rows and the entries.
    6. `expression` parses each entry, with `function_names` and `unknown_functions`.
    LaTeX goes through `latex` instead, which joins this way at step 6.

A file: `contents.read_contents`
    It recognises the format from the bytes, and calls `foreign_files` (NumPy, MATLAB, Excel),
    `matrix_market`, `octave`, `delimited` and `cells` (CSV), or the reader of text.

`decimals` gives numbers their exact values. `variables` and `coordinates` read other arguments:
lists of variables, and points at which to evaluate.

Input with two readings raises `ParseError`. If one is far more likely, it is taken with a warning.
"""
