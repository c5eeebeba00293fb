"""Sends itself Ctrl-C at seeded moments of a loop, and then checks that Spark still works."""

import os
import random
import signal
import threading

from loops import grow
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

ROUNDS = 40

spark = SparkSession.builder.getOrCreate()
base = spark.range(3)
one = F.lit(1)
grow(base, "warm", 5).count()
moments = random.Random(1)
interrupts = 0
for _ in range(ROUNDS):
    timer = threading.Timer(moments.uniform(0.02, 0.06), os.kill, (os.getpid(), signal.SIGINT))
    try:
        timer.start()
        while timer.is_alive():
            base.withColumn("a", one)
        base.withColumn("a", one)
    except KeyboardInterrupt:
        interrupts += 1
    timer.join()
print("interrupts", interrupts)
print("counted", grow(base, "afterwards").count())  # afterwards
