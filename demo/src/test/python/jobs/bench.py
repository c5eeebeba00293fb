"""The PySpark side of the benchmark. Answers each line of input with a line and a number."""

import sys
import time

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()
base = spark.range(3)
null = F.lit(None).cast("string")


def shallow():
    """Nanoseconds per withColumn at depths 1 to 5."""
    start = time.perf_counter_ns()
    for _ in range(60):
        df = base
        for name in "abcde":
            df = df.withColumn(name, null)
    return (time.perf_counter_ns() - start) / 300


for request in sys.stdin:
    spark.conf.set("spark.plandepth.mode", request.split()[1])
    print("=", shallow(), flush=True)
spark.stop()
