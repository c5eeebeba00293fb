package io.plandepth.spark;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAlias;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Pivot;
import org.apache.spark.sql.types.StringType;

/** Recognizes the calls that name their columns after values, in the data or in SQL text. */
final class ValueNames {
  private ValueNames() {}

  static boolean areMadeBy(String operation, SparkFrame result) {
    switch (operation) {
      case "crosstab":
      case "transpose":
        return true;
      case "sql":
        return areMadeByQuery(result.planAsWritten());
      default:
        return result.planAsWritten() instanceof Pivot;
    }
  }

  /** A parsed query names its views and does not contain them, so it is as small as its text. */
  private static boolean areMadeByQuery(LogicalPlan query) {
    Set<LogicalPlan> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<LogicalPlan> pending = new ArrayDeque<>();
    pending.push(query);
    while (!pending.isEmpty()) {
      LogicalPlan node = pending.pop();
      if (!seen.add(node)) {
        continue;
      }
      if (node instanceof Pivot
          || Catalyst.expressions(node).stream().anyMatch(ValueNames::isUnaliasedText)) {
        return true;
      }
      pending.addAll(Catalyst.children(node));
      pending.addAll(Catalyst.withClauses(node));
    }
    return false;
  }

  private static boolean isUnaliasedText(Expression column) {
    Expression value =
        column instanceof UnresolvedAlias ? ((UnresolvedAlias) column).child() : null;
    return value instanceof Literal && value.dataType() instanceof StringType;
  }
}
