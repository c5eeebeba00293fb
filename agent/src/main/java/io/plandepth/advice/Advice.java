package io.plandepth.advice;

import static java.util.Collections.singletonList;

import io.plandepth.blame.Lines;
import io.plandepth.blame.Loop;
import java.util.List;
import java.util.stream.Stream;

/** One loop with its fix. */
public final class Advice {
  public final Loop loop;
  public final Fix fix;

  /**
   * Callers of the loop's function whose calls were not checked, but which a merge would change.
   */
  public final Lines otherCallers;

  /** The loop's runs in one plan. A helper may have one for each of its callers. */
  public final List<Loop> runs;

  Advice(Loop loop, Fix fix) {
    this(loop, fix, new Lines(Stream.empty()), singletonList(loop));
  }

  Advice(Loop loop, Fix fix, Lines otherCallers, List<Loop> runs) {
    this.runs = runs;
    this.loop = loop;
    this.fix = fix;
    this.otherCallers = otherCallers;
  }
}
