"""Writes the queries that DuckDB's extension for TPC-H or TPC-DS holds into a folder."""

import importlib
import pathlib
import re
import sys

import duckdb

benchmark, folder = sys.argv[1:]
package = importlib.import_module(f"duckdb_extension_{benchmark}")
extension = next(pathlib.Path(package.__path__[0]).rglob(f"{benchmark}.duckdb_extension"))
connection = duckdb.connect()
connection.load_extension(str(extension))
for number, text in connection.execute(f"SELECT * FROM {benchmark}_queries()").fetchall():
    # Spark quotes names with backticks.
    pathlib.Path(folder, f"q{number}.sql").write_text(re.sub(r'"([^"]*)"', r"`\1`", text))
