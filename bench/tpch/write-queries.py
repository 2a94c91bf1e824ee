"""Writes the TPC-H queries that DuckDB's extension holds into a folder."""

import pathlib
import sys

import duckdb
import duckdb_extension_tpch

extension = next(pathlib.Path(duckdb_extension_tpch.__path__[0]).rglob("tpch.duckdb_extension"))
connection = duckdb.connect()
connection.load_extension(str(extension))
for number, text in connection.execute("SELECT * FROM tpch_queries()").fetchall():
    pathlib.Path(sys.argv[1], f"q{number}.sql").write_text(text)
