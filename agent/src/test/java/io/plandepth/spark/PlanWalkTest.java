package io.plandepth.spark;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.spark.sql.catalyst.plans.logical.Except;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OneRowRelation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Spark's analyzer would never finish these plans, so they are put together directly. */
class PlanWalkTest {
  @ParameterizedTest
  @CsvSource({
    "1, 3",
    "61, 4611686018427387903",
    "63, 9223372036854775807",
    "99, 9223372036854775807"
  })
  void sharedNodesCountWithRepeatsUntilTheCountSaturates(int doublings, long nodes) {
    LogicalPlan plan = new OneRowRelation();
    for (int i = 0; i < doublings; i++) {
      plan = new Except(plan, plan, true);
    }
    assertThat(PlanWalk.measure(plan, node -> null).nodes).isEqualTo(nodes);
  }
}
