package io.plandepth.spark;

import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;
import org.apache.spark.sql.catalyst.catalog.TemporaryViewRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** Finds the frame behind a temp view, even where the analyzer has copied it into a query. */
final class TempViews {
  private TempViews() {}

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
