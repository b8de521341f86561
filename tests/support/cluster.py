"""Spark with two executors, each a process of its own, on loopback."""

import os
import sys

from pyspark.find_spark_home import _find_spark_home
from pyspark.sql import SparkSession


def local_cluster(folder):
    os.environ.update(
        SPARK_HOME=_find_spark_home(),
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_WORKER_DIR=str(folder),
        PYSPARK_PYTHON=sys.executable,
    )
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.warehouse.dir": str(folder),
    }
    return SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings).getOrCreate()
