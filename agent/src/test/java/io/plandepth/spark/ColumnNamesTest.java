package io.plandepth.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.junit.jupiter.api.Test;

class ColumnNamesTest {
  private final List<String> notices = new ArrayList<>();
  private final ColumnNames names = new ColumnNames(notices::add);

  @Test
  void pastTheCapOnlyNamesThatTheCallerGaveAreShown() {
    hide(0, 1000);
    assertThat(names.safeToShow(column("region"), "fill")).isEqualTo("region");
    assertThat(notices).isEmpty();

    hide(1000, 1010);
    assertThat(names.safeToShow(column("value1009"), "fill")).isEqualTo("(unnamed)");
    assertThat(names.safeToShow(column("region"), "withColumn")).isEqualTo("region");
    assertThat(notices).singleElement().asString().startsWith("1000 columns");
  }

  private void hide(int from, int to) {
    for (int i = from; i < to; i++) {
      names.hideNew(List.of(column("value" + i)), List.of());
    }
  }

  private static NamedExpression column(String name) {
    return UnresolvedAttribute.quoted(name);
  }
}
