package io.plandepth.spark;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;

/**
 * Keeps literals out of the log. Spark names an unaliased column after its expression, so {@code
 * select(lit("secret"))} makes a column called {@code secret}.
 */
final class ColumnNames {
  private static final String UNNAMED = "(unnamed)";

  private ColumnNames() {}

  static String safeToShow(NamedExpression column, String operation) {
    String name = column.name();
    if (operation.startsWith("withColumn")) {
      return name; // the caller had to give it
    }
    if (!(column instanceof Alias)) {
      return isPlainWord(name) ? name : UNNAMED;
    }
    List<Literal> literals = new ArrayList<>();
    Catalyst.forEachNode(
        ((Alias) column).child(),
        node -> {
          if (node instanceof Literal) {
            literals.add((Literal) node);
          }
        });
    for (Literal literal : literals) {
      if (!isPlainWord(name) || name.equals(String.valueOf(literal.value()))) {
        return UNNAMED;
      }
    }
    // An expression over an unnamed column repeats that column's name.
    return name.indexOf('(') < 0 ? name : UNNAMED;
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
