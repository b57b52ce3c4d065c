"""Recognizing the files that are neither a table nor lines of text, to refuse them by name."""

import re

_TO_CSV = "export it as CSV"
_LAYER_TO_CSV = "export it as CSV, as with `ogr2ogr out.csv FILE -lco GEOMETRY=AS_XY`"

# A signature that is a word includes a byte after it, since a table may start with that word.
_BINARY_FORMATS = {
    rb"PK\x03\x04": "a workbook or a zip archive: save it as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook: save it as CSV",
    rb"\x1f\x8b": "compressed: pipe it through gunzip",
    rb"BZh\d1AY&SY": "compressed: pipe it through bunzip2",
    rb"\xfd7zXZ\x00": "compressed: pipe it through unxz",
    rb"\x28\xb5\x2f\xfd": "compressed: pipe it through unzstd",
    rb"7z\xbc\xaf": "a 7-Zip archive: unpack it",
    rb"SQLite format 3\x00": f"a GeoPackage or another SQLite database: {_LAYER_TO_CSV}",
    rb"\x00\x00\x27\x0a": f"a shapefile: {_LAYER_TO_CSV}",
    rb"\x03.[\x01-\x0c][\x01-\x1f]": f"a dBASE table, such as that of a shapefile: {_TO_CSV}",
    rb"fgb\x03": f"a FlatGeobuf file: {_LAYER_TO_CSV}",
    rb"PAR1[\x00-\x08\x15]": f"a Parquet file: {_TO_CSV}",
    rb"ARROW1\x00": f"an Arrow or Feather file: {_TO_CSV}",
    rb"CDF[\x01\x02\x05]|\x89HDF": f"a netCDF or HDF5 file: {_TO_CSV}",
    rb"\x93NUMPY": "a NumPy array: write it with numpy.savetxt",
    rb"LASF.{20}\x01[\x00-\x05]": f"a LAS or LAZ point cloud: {_TO_CSV}",
    rb"II[*+]\x00|MM\x00[*+]": "a TIFF image: for rasters, see projections.raster",
    rb"%PDF-\d": "a PDF document: save its table as CSV",
}
_TEXT_FORMATS = {
    r'\{.*"(Feature|FeatureCollection|geometry|coordinates)"': f"GeoJSON: {_LAYER_TO_CSV}",
    r'\{\s*"|\[\s*[\[{]': f"JSON: {_TO_CSV}",
    r"(<\?xml.*)?<kml\b": f"KML: {_LAYER_TO_CSV}",
    r"(<\?xml.*)?<gpx\b": f"GPX: {_LAYER_TO_CSV}",
    r"<\?xml|<html\b|<!DOCTYPE\b": f"XML or HTML: {_TO_CSV}",
    r"\$G[A-Z]{4},": "a log of NMEA sentences: convert it to CSV, as with GPSBabel",
}
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19]")
"""This leaves out white space, the end-of-file mark of DOS, escapes and ASCII's separators."""
_MAX_STRAY_CHARACTERS = 3
_MAX_SHARE_OF_STRAY_CHARACTERS = 0.03


def refuse_binary_format(first_bytes: bytes) -> None:
    """Raise if a file starts with the signature of a binary format."""
    for signature, description in _BINARY_FORMATS.items():
        if re.match(signature, first_bytes, re.DOTALL):
            raise ValueError(f"the input is not text but {description}")


def refuse_other_format(start: str) -> None:
    """Raise if the decoded start of a file is that of JSON, XML or unknown binary data."""
    for pattern, description in _TEXT_FORMATS.items():
        if re.match(pattern, start.lstrip("\x1e \t\r\n"), re.DOTALL):
            raise ValueError(f"the input is not a table or lines of points but {description}")
    limit = max(_MAX_STRAY_CHARACTERS, _MAX_SHARE_OF_STRAY_CHARACTERS * len(start))
    if len(_CONTROL_CHARACTER.findall(start)) > limit:
        raise ValueError(
            f"the input is not text but binary data: {_TO_CSV}. If it is text, give its --encoding"
        )
