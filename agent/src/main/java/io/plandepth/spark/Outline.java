package io.plandepth.spark;

import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * Tells like queries from unlike ones, by which kinds of node and expression they put together.
 * Names, values and repeats play no part, so a plan that a loop grows keeps its outline.
 */
public final class Outline {
  /**
   * The statements that take a list of columns, rows or partitions, by the names of their nodes.
   */
  private static final Pattern TAKES_A_LIST =
      Pattern.compile(".*(Column|Partition|Insert|AppendData|MergeInto|UpdateTable|DeleteFrom).*");

  private Outline() {}

  /** True if one query could do the work of many like this. No one statement drops two tables. */
  public static boolean couldServeMany(SparkFrame frame) {
    LogicalPlan root = frame.statement;
    boolean isQuery = !(root instanceof Command) && !Catalyst.children(root).isEmpty();
    return isQuery || TAKES_A_LIST.matcher(root.nodeName()).matches();
  }

  public static long of(SparkFrame frame) {
    Set<Long> pairs = new HashSet<>();
    for (LogicalPlan node : new Shapes(frame.statement).nodes) {
      pairs.add(pair(node, node));
      Catalyst.expressions(node)
          .forEach(root -> Expressions.forEachNode(root, part -> pairs.add(pair(node, part))));
      Catalyst.children(node).forEach(child -> pairs.add(pair(node, child)));
    }
    return pairs.stream().mapToLong(Long::longValue).sum();
  }

  private static long pair(Object node, Object part) {
    return (node.getClass().hashCode() + 1L) * part.getClass().getName().hashCode();
  }
}
