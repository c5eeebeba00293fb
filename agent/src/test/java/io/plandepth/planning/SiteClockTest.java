package io.plandepth.planning;

import static org.assertj.core.api.Assertions.assertThat;

import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Language;
import java.util.List;
import org.junit.jupiter.api.Test;

class SiteClockTest {
  private final SiteClock clock = new SiteClock();
  private long now;

  @Test
  void aLinesOperationsAddUpUnderTheHeaviest() {
    SiteClock.Run run = null;
    for (int pass = 0; pass < 10; pass++) {
      call("select", 1, 3);
      call("union", 1, pass);
      run = call("drop", 1, 2);
    }
    assertThat(run.calls).isEqualTo(30);
    assertThat(run.processorNanos).isEqualTo(30 + 45 + 20);
    assertThat(run.heaviest.site.operation).isEqualTo("union");
    assertThat(run.heaviest.calls).isEqualTo(10);
  }

  @Test
  void aFiledRunKeepsItsName() {
    SiteClock.Run run = call("select", 1, 3);
    run.chargedNanos = 3;
    assertThat(call("union", 1, 100).heaviest.site.operation).isEqualTo("select");
  }

  @Test
  void linesDoNotAddUp() {
    call("select", 1, 3);
    assertThat(call("select", 2, 5).processorNanos).isEqualTo(5);
  }

  private SiteClock.Run call(String operation, int line, long nanos) {
    Frame frame = new Frame("Job.java", line, "run", "Job");
    CallSite site = CallSite.at(operation, operation, frame, List.of(), null, Language.JAVA);
    now += nanos;
    return clock.add(site, now - nanos, nanos, nanos);
  }
}
