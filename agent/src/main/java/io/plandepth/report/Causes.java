package io.plandepth.report;

import io.plandepth.advice.Fix;
import io.plandepth.advice.Remedy;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Language;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The remedy for a known cause of slow planning or of an overflow, in sentences. */
final class Causes {
  static final String NO_REMEDY = "No remedy is known for this.";

  private static final String FLAT_WHEN =
      "write one flat chain, when(a, x).when(b, y).otherwise(z), last test first, or join to a table of the cases.";
  private static final String FLAT_CONDITION =
      "test for many values with isin(...), or combine the conditions in pairs, then the pairs in pairs.";
  private static final String OTHER_ORDER =
      "The result can change where the order of the tests matters, or where the values differ in type.";
  private static final String READS_MORE =
      "Spark may then read and compute more rows, which can fail on a bad one.";

  private Causes() {}

  static List<String> remedyFor(Fix fix, CallSite site, Snippets code) {
    switch (fix.reason.cause) {
      case CONSTRAINTS:
        return Arrays.asList(
            "Spark is deriving constraints from this plan's filters and aliases. Turn that off for this query:",
            Snippets.INDENT + "spark.sql.constraintPropagation.enabled=false",
            READS_MORE);
      case PARTITION_PRUNING:
        return Arrays.asList(
            "Spark plans a subquery for each join on a partition column, and each holds the joins before it. Turn that off for this query:",
            Snippets.INDENT + "spark.sql.optimizer.dynamicPartitionPruning.enabled=false",
            READS_MORE);
      case SHARED_CTES:
        return Arrays.asList(
            "Spark copies a common table expression to each place that reads it, and here the copies multiply.",
            "Split the query, and store one that is read twice:",
            Snippets.INDENT + "CREATE TABLE step USING parquet AS ...",
            CutText.RISK);
      case SIZE_ESTIMATE:
        return Arrays.asList(
            "Spark is stalled on its size estimate, which each join of a frame with itself squares, and which a checkpoint keeps.",
            "In place of the checkpoint, write the frame to a new path and read it back:",
            Snippets.INDENT + code.writeAndRead(),
            CutText.RISK);
      case NESTED_CACHES:
        return Arrays.asList(
            "each cached plan holds all of the earlier ones, and Spark prints them all for each action.",
            "In place of each cache() or persist(), use a checkpoint, which drops the plan:",
            Snippets.INDENT
                + "df = df.localCheckpoint()"
                + (site.language == Language.JAVA ? ";" : ""),
            CutText.RISK);
      case ROWS_AS_TEXT:
        return Arrays.asList(
            "Spark parses and analyzes each value of the rows that this SQL text lists. Hand it the rows as data:",
            Snippets.INDENT + "spark.createDataFrame(rows, schema), or a file that Spark reads",
            "The columns' types can change, so give the schema that the text gave.");
      case LIKE_QUERIES:
        return Arrays.asList(
            "Spark plans a like query in each pass. Write one query or statement for all columns, keys or tables,"
                + " such as one agg with all of the aggregates, or one groupBy.",
            site.operation.equals("sql")
                ? "Many statements take a list, as ALTER TABLE ... ADD COLUMNS and INSERT do."
                : "Then pick each pass's answer from its result.",
            "The result changes if a pass needs the result of an earlier one.");
      case MANY_COLUMNS:
        return Arrays.asList(
            "each step in building a Column takes several trips to the JVM. Write the expressions as SQL text:",
            Snippets.INDENT
                + "df.selectExpr(*[f\"CASE WHEN a > {n} THEN a END AS rule{n}\" for n in limits])",
            "Quote names and values with care. In SQL text, a literal can have another type: 0.1 is a decimal.");
      case LONG_ISIN:
        return Arrays.asList(
            "isin takes trips to the JVM for each value. Put the values in a frame, and join to it:",
            Snippets.INDENT
                + "df.join(spark.createDataFrame([(v,) for v in values], [\"key\"]), \"key\", \"left_semi\")",
            "That stands for a filter. For a column of flags, use a left join, and test for a match.",
            "The rows can come in another order. For ~isin, a left_anti join also keeps the rows whose key is null.");
      case PANDAS_ASSIGNMENTS:
        return Arrays.asList(
            "pandas-on-Spark builds the whole frame again for each assignment. Make one call on the whole frame:",
            Snippets.INDENT + "psdf = psdf.fillna(0) * 2, or psdf = psdf.assign(**columns)",
            "The result changes if an assignment reads a column that an earlier one wrote.");
      case PANDAS_CONCAT:
        return Arrays.asList(
            "each concat analyzes all the pieces so far. Collect them in a list, and end with one call:",
            Snippets.INDENT + "psdf = ps.concat(pieces)",
            "Where the pieces differ in their columns, the types or the order of the columns can change.");
      case NESTED_WHEN:
        return Arrays.asList(FLAT_WHEN, OTHER_ORDER);
      case LONG_CONDITION:
        return Arrays.asList(FLAT_CONDITION, OTHER_ORDER);
      case DEEP_EXPRESSION:
        return Arrays.asList(
            "make the expression flatter.",
            "If it is a nested when, " + FLAT_WHEN,
            "If it is a chain of | or &, " + FLAT_CONDITION,
            OTHER_ORDER);
      case DEEP_SQL:
        return Arrays.asList(
            "write one flat CASE WHEN ... WHEN ... END for nested cases, and IN (...) for a chain of OR.",
            "Put the terms of another long chain in parentheses, in pairs, or split the query.",
            OTHER_ORDER);
      default:
        return fix.remedy == Remedy.UNITE_IN_PAIRS
            ? forUnions(fix, site, code)
            : forAWideFrame(fix);
    }
  }

  private static List<String> forUnions(Fix fix, CallSite site, Snippets code) {
    List<String> lines = new ArrayList<>();
    lines.add(
        "each union analyzes all the pieces so far. Collect them in a list, and unite them in pairs:");
    lines.addAll(
        code.uniteInPairs(site.operation, fix.caveats.contains(Fix.Caveat.ALLOWS_MISSING_COLUMNS)));
    lines.add("Where the pieces differ in a column's type, Spark may then widen it to another.");
    return lines;
  }

  private static List<String> forAWideFrame(Fix fix) {
    return Arrays.asList(
        "each call analyzes all "
            + fix.reason.count
            + " columns. Handle many columns in one call, or select the ones that you need first.",
        "The result changes if one of the calls that you merge reads another's result.");
  }
}
