package io.plandepth.spark;

import io.plandepth.lineage.Step;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;
import org.apache.spark.sql.catalyst.catalog.TemporaryViewRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.apache.spark.sql.execution.command.CreateViewCommand;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** Finds what built a view, even where the analyzer has copied it into a query. */
final class TempViews {
  private static final int MAX_DEFINITIONS = 1000;

  /** A view that SQL text defines is parsed anew for each query, so only its name leads back. */
  private final Map<String, Step> definitions = new ConcurrentHashMap<>();

  void noteIfDefinition(LogicalPlan statement, Step step) {
    if (statement instanceof CreateViewCommand) {
      if (definitions.size() >= MAX_DEFINITIONS) {
        definitions.clear();
      }
      definitions.put(key(((CreateViewCommand) statement).name()), step);
    }
  }

  /** The last statement that defined a view of this name, in any session. */
  @Nullable Step definitionOf(View view) {
    return definitions.get(key(view.desc().identifier()));
  }

  /** Of the views that SQL text has defined, in a plan that is not analyzed yet. */
  @Nullable Step largestNamedIn(SparkFrame parsed) {
    return new Shapes(parsed)
        .unresolvedNames().stream()
            .map(name -> definitions.get(name.toLowerCase(Locale.ROOT)))
            .filter(Objects::nonNull)
            .max(Comparator.comparingLong(step -> step.size.nodes))
            .orElse(null);
  }

  private static String key(TableIdentifier name) {
    return name.table().toLowerCase(Locale.ROOT);
  }

  /** Returns null for a view that SQL text defines. */
  static @Nullable LogicalPlan storedPlan(View view, SparkSession session) {
    if (!view.isTempView()) {
      return null;
    }
    SessionCatalog catalog = session.sessionState().catalog();
    TableIdentifier name = view.desc().identifier();
    Option<TemporaryViewRelation> stored =
        name.database().isDefined()
            ? catalog.getRawGlobalTempView(name.table())
            : catalog.getRawTempView(name.table());
    // The name may since have been given to another frame.
    boolean isSameView = stored.isDefined() && isSame(stored.get().tableMeta(), view.desc());
    return isSameView && stored.get().plan().isDefined() ? stored.get().plan().get() : null;
  }

  private static boolean isSame(Object one, Object other) {
    return one == other;
  }
}
