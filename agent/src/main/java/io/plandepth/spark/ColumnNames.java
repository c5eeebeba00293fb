package io.plandepth.spark;

import io.plandepth.table.CappedTable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;

/**
 * Keeps literals and data out of the log. Spark names an unaliased column after its expression, so
 * {@code select(lit("secret"))} makes a column called {@code secret}, and {@code a + 42} one called
 * {@code (a + 42)}. A pivot names its columns after the values in a column.
 */
final class ColumnNames {
  private static final String UNNAMED = "(unnamed)";
  private static final int MAX_VALUE_NAMES = 1000;

  /** Names that look like any other, but came from a value. A later call may pass them on. */
  private final CappedTable<String, Boolean> valueNames;

  private volatile boolean lostTrack;

  ColumnNames(Consumer<String> notices) {
    valueNames =
        new CappedTable<>(
            MAX_VALUE_NAMES,
            () -> {
              lostTrack = true;
              notices.accept(
                  MAX_VALUE_NAMES
                      + " columns are named after literals or data. From here on, only names"
                      + " given to withColumn, drop and their relatives are shown.");
            });
  }

  /** Notes that these columns are named after values, except for those that the input had. */
  void hideNew(List<NamedExpression> columns, List<NamedExpression> inputColumns) {
    Set<String> inherited = new HashSet<>();
    inputColumns.forEach(column -> inherited.add(column.name()));
    for (NamedExpression column : columns) {
      if (!inherited.contains(column.name())) {
        valueNames.addIfAbsent(column.name(), true);
      }
    }
  }

  /** For a name that a call reads, and may have taken from its input. */
  String safeToShow(String name) {
    return lostTrack || valueNames.get(name) != null ? UNNAMED : name;
  }

  String safeToShow(NamedExpression column, String operation) {
    String name = column.name();
    if (operation.startsWith("withColumn")) {
      return name; // the caller had to give it
    }
    List<Literal> literals = literalsIn(column);
    if (!isPlainWord(name)) {
      boolean isGiven = column instanceof Alias && literals.isEmpty() && name.indexOf('(') < 0;
      return isGiven ? safeToShow(name) : UNNAMED;
    }
    if (literals.stream().anyMatch(literal -> name.equals(String.valueOf(literal.value())))) {
      valueNames.addIfAbsent(name, true);
    }
    return safeToShow(name);
  }

  private static List<Literal> literalsIn(NamedExpression column) {
    List<Literal> literals = new ArrayList<>();
    if (column instanceof Alias) {
      Expressions.forEachNode(
          (Alias) column,
          node -> {
            if (node instanceof Literal) {
              literals.add((Literal) node);
            }
          });
    }
    return literals;
  }

  private static boolean isPlainWord(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c != '_' && !(i == 0 ? Character.isLetter(c) : Character.isLetterOrDigit(c))) {
        return false;
      }
    }
    return true;
  }
}
