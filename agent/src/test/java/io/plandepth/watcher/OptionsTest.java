package io.plandepth.watcher;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
  private static final String DEFAULTS =
      "maxDepth=50, maxNodes=2000, maxExpressionNodes=10000, mode=warn";

  @Test
  void spacesAndLetterCaseDoNotMatterAndIgnoreRepeats() {
    Options options =
        parse(" MAXdepth = 80 , Mode= FAIL,ignore=A.java , ignore = job.py:42,report=/a=b c");
    assertThat(options.describe())
        .isEqualTo(
            "maxDepth=80, maxNodes=2000, maxExpressionNodes=10000, mode=fail, ignore=A.java, ignore=job.py:42");
    assertThat(options.reportFolder).isEqualTo("/a=b c");
    assertThat(options.problems).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "maxDepth",
        "maxDepth=",
        "maxDepth=-1",
        "maxDepth=1.5",
        "maxNodes=99999999999999999999",
        "mode=on",
        "=3",
        "depth=3",
        "ignore=a.py:",
        "ignore=:3"
      })
  void aBadArgumentIsOneProblemAndLeavesTheDefaults(String arguments) {
    Options options = parse(arguments);
    assertThat(options.problems).hasSize(1);
    assertThat(options.describe()).isEqualTo(DEFAULTS);
  }

  private static Options parse(String arguments) {
    return new Options(Installation.parse(Installation.pairs(arguments)));
  }
}
