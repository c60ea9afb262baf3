"""Any source as a grid of cells: text files, workbooks and DataFrames."""
