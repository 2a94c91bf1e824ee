"""The other side of parquet.test.ts and arrow.test.ts.

write FOLDER       writes Parquet files with pyarrow and DuckDB
write-arrow FOLDER writes Arrow files and streams with pyarrow
read OUT FILE...   saves the rows of each file as pyarrow reads them, in the engine's form, as JSON
"""
import decimal
import json
import random
import struct
import sys

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 3000
decimal.getcontext().prec = 80


def sample_table():
    rng = random.Random(1)

    def column(kind, make):
        return pa.array([None if rng.random() < 0.1 else make() for _ in range(ROWS)], kind)

    def signed(bits):
        return lambda: rng.getrandbits(bits) - 2 ** (bits - 1)

    def text():
        return "".join(rng.choices("ab é😀", k=rng.randrange(24)))

    def few(make):
        return [None if rng.random() < 0.2 else make() for _ in range(rng.randrange(4))]

    def decimals(precision, scale):
        make = lambda: decimal.Decimal(rng.randrange(1 - 10**precision, 10**precision)).scaleb(-scale)
        return column(pa.decimal128(precision, scale), make)

    columns = {f"int{bits}": column(f"int{bits}", signed(bits)) for bits in (8, 16, 32, 64)}
    columns |= {f"uint{bits}": column(f"uint{bits}", lambda: rng.getrandbits(bits)) for bits in (8, 16, 32, 64)}
    columns |= {f"decimal{digits}": decimals(digits, 2) for digits in (4, 15, 38)}
    record = pa.struct([("n", pa.int32()), ("words", pa.list_(pa.string()))])
    columns |= {
        "key": pa.array(range(ROWS), pa.int64()),
        "flag": column(pa.bool_(), lambda: rng.random() < 0.5),
        "float": column(pa.float32(), rng.random),
        "double": column(pa.float64(), rng.random),
        "text": column(pa.string(), text),
        "colour": column(pa.string(), lambda: rng.choice(["red", "green", "a long shade of blue"])),
        "fixed": column(pa.binary(14), lambda: rng.randbytes(14)),
        "date": column(pa.date32(), signed(16)),
        "millis": column(pa.timestamp("ms"), signed(40)),
        "micros": column(pa.timestamp("us", "UTC"), signed(50)),
        "lists": column(pa.list_(pa.list_(pa.int64())), lambda: few(lambda: few(signed(8)))),
        "records": column(pa.list_(record), lambda: few(lambda: {"n": signed(8)(), "words": few(text)})),
        "map": column(pa.map_(pa.int32(), pa.string()), lambda: list(enumerate(few(text)))),
    }
    return pa.table(columns)


def write(folder):
    table = sample_table()
    encoded = lambda encoding, *names: dict(use_dictionary=False, column_encoding=dict.fromkeys(names, encoding))
    layouts = {
        "snappy": dict(compression="snappy"),
        "fallback": dict(compression="zstd", dictionary_pagesize_limit=2000, write_batch_size=100),
        "plain": dict(compression="none", use_dictionary=False, store_decimal_as_integer=True),
        "int96": dict(compression="gzip", use_deprecated_int96_timestamps=True, use_compliant_nested_type=False),
        "v2": dict(compression="lz4", data_page_version="2.0"),
        "deltas": dict(compression="brotli", **encoded("DELTA_BINARY_PACKED", "int32", "int64", "uint64", "key")),
        "prefixes": encoded("DELTA_BYTE_ARRAY", "text", "fixed", "decimal38"),
        "lengths": encoded("DELTA_LENGTH_BYTE_ARRAY", "text", "colour"),
        "streams": encoded("BYTE_STREAM_SPLIT", "float", "double", "int32", "int64", "fixed", "decimal15"),
    }
    for name, layout in layouts.items():
        pq.write_table(table, f"{folder}/pyarrow-{name}.parquet", row_group_size=2500, data_page_size=3000, **layout)
    for version, codec in (("V1", "snappy"), ("V2", "zstd"), ("V2", "lz4_raw")):
        path = f"{folder}/duckdb-{codec}.parquet"
        duckdb.from_arrow(table).query("t", f"COPY t TO '{path}' (PARQUET_VERSION {version}, COMPRESSION {codec})")


def write_arrow(folder):
    table = sample_table()
    views = {"large": pa.large_string(), "view": pa.string_view()}
    for name, kind in views.items():
        table = table.append_column(name, table["text"].cast(kind))
    table = table.append_column("coded", table["colour"].dictionary_encode())
    table = table.append_column("pairs", pa.array([[i, None] for i in range(ROWS)], pa.list_(pa.int16(), 2)))
    for extension, create in (("arrow", pa.ipc.new_file), ("arrows", pa.ipc.new_stream)):
        for codec, rows in ((None, 700), ("lz4", None), ("zstd", 1001)):
            options = pa.ipc.IpcWriteOptions(compression=codec)
            with create(f"{folder}/pyarrow-{codec}.{extension}", table.schema, options=options) as writer:
                writer.write_table(table, rows)

    words = [f"word {i} of a growing dictionary" for i in range(9000)]
    codes = lambda size: pa.DictionaryArray.from_arrays(pa.array([size - 1, None, 0], pa.int16()), words[:size])
    batches = [pa.record_batch({"word": codes(size)}) for size in (1, 8000, 9000)]
    options = pa.ipc.IpcWriteOptions(compression="lz4", emit_dictionary_deltas=True, use_legacy_format=True)
    with pa.ipc.new_stream(f"{folder}/pyarrow-deltas.arrows", batches[0].schema, options=options) as writer:
        for batch in batches:
            writer.write_batch(batch)


def read_table(path):
    if not path.endswith((".arrow", ".arrows")):
        return pq.ParquetFile(path, coerce_int96_timestamp_unit="us").read()
    table = (pa.ipc.open_file if path.endswith(".arrow") else pa.ipc.open_stream)(path).read_all()
    table.validate(full=True)
    assert duckdb.from_arrow(table).to_arrow_table().num_rows == table.num_rows
    return table


def engine_value(scalar):
    """Integers are decimal text. Strings, bytes and the bits of doubles are hexadecimal."""
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_dictionary(kind):
        return engine_value(scalar.value)
    if pa.types.is_struct(kind):
        return [engine_value(scalar[i]) for i in range(kind.num_fields)]
    if pa.types.is_nested(kind):
        return [engine_value(element) for element in scalar.values]
    if pa.types.is_timestamp(kind):
        return str(scalar.value * {"ms": 1000, "us": 1}[kind.unit])
    if pa.types.is_date(kind):
        return str(scalar.value)
    value = scalar.as_py()
    if pa.types.is_decimal(kind):
        return str(int(value.scaleb(kind.scale)))
    if isinstance(value, float):
        return "NaN" if value != value else struct.pack(">d", value).hex()
    if isinstance(value, (str, bytes)):
        return (value.encode() if isinstance(value, str) else value).hex()
    return str(int(value))


def read(out, *paths):
    for index, path in enumerate(paths):
        table = read_table(path)
        columns = [[engine_value(scalar) for scalar in column] for column in table.columns]
        with open(f"{out}/{index}.json", "w") as file:
            json.dump(list(zip(*columns)), file)


{"write": write, "write-arrow": write_arrow, "read": read}[sys.argv[1]](*sys.argv[2:])
