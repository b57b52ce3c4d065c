"""The command `auxproj`.

`commands.main` parses the `arguments`, takes the command's `Conversion`, and streams a `PointFile`
through it. An input has one of two forms, which `layout_detection` tells apart:

- *Plain lines*, as for PROJ's `proj`, start with the coordinates. The results replace them.
- A *table*, such as a CSV file, has delimited fields. The results are added as new columns.

Rows of simple numbers take the *bulk path* (`bulk_parsing`, `bulk_formatting`), which uses NumPy.
All others take the *row-by-row path* (`rows`, `number_format`). Both give the same output.
MGRS `references` are split off row by row, and are then read a batch at a time.

An input that has a second reading is not guessed at. `point_numbers`, `name_warnings`,
`heading_warnings`, `date_column`, `nodata` and `totals` point it out; `empty_cells`, `nmea` and
`file_formats` refuse it.
"""

from projections._cli.commands import main

__all__ = ["main"]
