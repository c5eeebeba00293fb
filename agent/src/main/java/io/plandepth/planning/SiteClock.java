package io.plandepth.planning;

import io.plandepth.lineage.CallSite;
import java.util.HashMap;
import java.util.Map;

/** One thread's time at each line, counted only while the line keeps the thread busy. */
public final class SiteClock {
  private static final int MAX_LINES = 256;

  /** A line's calls of one operation. */
  public static final class Part {
    public final CallSite site;
    public int calls;
    private long processorNanos;

    private Part(CallSite site) {
      this.site = site;
    }
  }

  /** A run of one line's calls that has filled most of the time since its first. */
  public static final class Run {
    public int calls;
    public long processorNanos;

    /** The part that has taken longest. It stays once a finding goes by its name. */
    public Part heaviest;

    /** The doublings of the limit that have been told. */
    public int doublings;

    /** The part of {@link #processorNanos} that a finding has been charged with. */
    public long chargedNanos;

    private final Map<CallSite, Part> otherParts = new HashMap<>();
    private final long startNanos;
    private long busyNanos;

    private Run(CallSite site, long startNanos) {
      this.heaviest = new Part(site);
      this.startNanos = startNanos;
    }

    public boolean isFiled() {
      return chargedNanos > 0;
    }

    private void add(CallSite site, long moreNanos) {
      Part part =
          site.operation.equals(heaviest.site.operation)
              ? heaviest
              : otherParts.computeIfAbsent(site, Part::new);
      part.calls++;
      part.processorNanos += moreNanos;
      calls++;
      processorNanos += moreNanos;
      if (part.processorNanos > heaviest.processorNanos && !isFiled()) {
        otherParts.put(heaviest.site, heaviest);
        heaviest = part;
      }
    }
  }

  private final Map<CallSite, Run> runs = new HashMap<>();

  /**
   * Returns the run that this call is part of.
   *
   * @param busyNanos how much of the wall-clock time since the call's start was planning
   */
  public Run add(CallSite site, long startNanos, long busyNanos, long processorNanos) {
    Run run = runs.get(site.line);
    if (run == null || 2 * (run.busyNanos + busyNanos) < startNanos + busyNanos - run.startNanos) {
      if (runs.size() >= MAX_LINES) {
        runs.values().removeIf(old -> 2 * old.busyNanos < startNanos - old.startNanos);
      }
      run = new Run(site, startNanos);
      runs.put(site.line, run);
    }
    run.busyNanos += busyNanos;
    run.add(site, processorNanos);
    return run;
  }
}
