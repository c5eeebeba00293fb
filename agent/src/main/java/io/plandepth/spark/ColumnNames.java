package io.plandepth.spark;

import io.plandepth.table.CappedTable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;

/**
 * Keeps literals out of the log. Spark names an unaliased column after its expression, so {@code
 * select(lit("secret"))} makes a column called {@code secret}, and {@code a + 42} one called {@code
 * (a + 42)}.
 */
final class ColumnNames {
  private static final String UNNAMED = "(unnamed)";
  private static final int MAX_LITERAL_NAMES = 1000;

  /** Names that look like any other, but came from a literal. A later call may pass them on. */
  private final CappedTable<String, Boolean> literalNames;

  private volatile boolean lostTrack;

  ColumnNames(Consumer<String> notices) {
    literalNames =
        new CappedTable<>(
            MAX_LITERAL_NAMES,
            () -> {
              lostTrack = true;
              notices.accept(
                  MAX_LITERAL_NAMES
                      + " columns are named after literals. From here on, only names given to"
                      + " withColumn, drop and their relatives are shown.");
            });
  }

  String safeToShow(NamedExpression column, String operation) {
    String name = column.name();
    if (operation.startsWith("withColumn")) {
      return name; // the caller had to give it
    }
    List<Literal> literals = literalsIn(column);
    if (!isPlainWord(name)) {
      boolean isGiven = column instanceof Alias && literals.isEmpty() && name.indexOf('(') < 0;
      return isGiven ? name : UNNAMED;
    }
    if (literals.stream().anyMatch(literal -> name.equals(String.valueOf(literal.value())))) {
      literalNames.addIfAbsent(name, true);
    }
    return lostTrack || literalNames.get(name) != null ? UNNAMED : name;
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
