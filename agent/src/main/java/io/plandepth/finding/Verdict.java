package io.plandepth.finding;

import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the limits make of one call. */
public final class Verdict {
  /** The call's step, marked with where its lineage now stands. */
  Step step;

  final List<Blame> toLog = new ArrayList<>();
  @Nullable Evidence offence;
  boolean changedFindings;

  Verdict(Step step) {
    this.step = step;
  }

  public Step markedStep() {
    return step;
  }

  /** The crossings that are news. */
  public List<Blame> toLog() {
    return toLog;
  }

  /** Set if the call took a size past its limit, or further past it, whether news or not. */
  public @Nullable Evidence offence() {
    return offence;
  }

  public boolean changedFindings() {
    return changedFindings;
  }

  void addOffence(Evidence evidence) {
    if (offence == null) {
      offence = evidence;
    }
  }
}
