package io.plandepth.demo;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Four ways to add the columns foo1 to fooN as null strings. */
final class AddColumns {
  private AddColumns() {}

  static Dataset<Row> loop(Dataset<Row> df, int count) {
    for (int i = 1; i <= count; i++) {
      df = df.withColumn("foo" + i, lit(null).cast("string"));
    }
    return df;
  }

  static Dataset<Row> withColumns(Dataset<Row> df, int count) {
    Map<String, Column> columnsByName = new LinkedHashMap<>();
    for (int i = 1; i <= count; i++) {
      columnsByName.put("foo" + i, lit(null).cast("string"));
    }
    return df.withColumns(columnsByName);
  }

  static Dataset<Row> select(Dataset<Row> df, int count) {
    List<Column> columns = new ArrayList<>(List.of(col("*")));
    for (int i = 1; i <= count; i++) {
      columns.add(lit(null).cast("string").as("foo" + i));
    }
    return df.select(columns.toArray(Column[]::new));
  }

  static Dataset<Row> selectExpr(Dataset<Row> df, int count) {
    List<String> expressions = new ArrayList<>(List.of("*"));
    for (int i = 1; i <= count; i++) {
      expressions.add("CAST(NULL AS STRING) AS foo" + i);
    }
    return df.selectExpr(expressions.toArray(String[]::new));
  }
}
