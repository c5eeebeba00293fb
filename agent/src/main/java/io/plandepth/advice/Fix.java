package io.plandepth.advice;

import static java.util.Collections.emptyList;
import static java.util.Collections.unmodifiableList;
import static java.util.stream.Collectors.toList;

import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Step;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What to write instead of one loop, as data. The package {@code report} makes the sentences. */
public final class Fix {
  /** Something that the reader must know to follow a fix. */
  public enum Caveat {
    /** The new columns come in another order. */
    REORDERS,
    /** Some columns exist already, so a {@code select("*", ...)} would not do. */
    REPLACES,
    /** A map of names could rename other columns than the loop does. */
    ONLY_TO_DF,
    /** The condition reads a struct that the loop makes anew. */
    STRUCT,
    /** The loop is part of a stream with a step that keeps state. */
    KEEPS_STATE,
    ALLOWS_MISSING_COLUMNS
  }

  public final Remedy remedy;
  public final Reason reason;

  /** For a merge, the calls to make, in order. */
  public final List<Layer> layers;

  /** For a cut, the passes between two of them; zero for one cut after the loop. */
  public final long interval;

  public final Set<Caveat> caveats;

  /** For calls inside a library, what its owner can do. */
  public final @Nullable Advice forOwner;

  Fix(Remedy remedy, Reason reason) {
    this(remedy, reason, emptyList(), 0, EnumSet.noneOf(Caveat.class), null);
  }

  private Fix(
      Remedy remedy,
      Reason reason,
      List<Layer> layers,
      long interval,
      Set<Caveat> caveats,
      @Nullable Advice forOwner) {
    this.remedy = remedy;
    this.reason = reason;
    this.layers = unmodifiableList(layers);
    this.interval = interval;
    this.caveats = Collections.unmodifiableSet(caveats);
    this.forOwner = forOwner;
  }

  Fix in(List<List<Step>> calls) {
    return in(calls, site -> site.frame);
  }

  Fix in(List<List<Step>> calls, Function<CallSite, Frame> lineOf) {
    return new Fix(
        remedy,
        reason,
        calls.stream().map(steps -> new Layer(steps, lineOf)).collect(toList()),
        interval,
        caveats,
        forOwner);
  }

  Fix because(Reason other) {
    return new Fix(remedy, other, layers, interval, caveats, forOwner);
  }

  Fix every(long passes) {
    return new Fix(remedy, reason, layers, passes, caveats, forOwner);
  }

  Fix withIf(boolean applies, Caveat caveat) {
    Set<Caveat> all = EnumSet.of(caveat);
    all.addAll(caveats);
    return applies ? new Fix(remedy, reason, layers, interval, all, forOwner) : this;
  }

  Fix andForOwner(Advice advice) {
    return new Fix(remedy, reason, layers, interval, caveats, advice);
  }

  public boolean keepsRows() {
    return remedy.merges();
  }

  /** True if the calls behind this fix show that the other one would not have done. */
  boolean overrules(Fix other) {
    if (forOwner != null && other.forOwner != null && forOwner.fix.overrules(other.forOwner.fix)) {
      return true;
    } else if (other.remedy.merges()) {
      return remedy.cuts() || (remedy.merges() && !isCoveredBy(other));
    } else if (!other.remedy.cuts() || !remedy.cuts()) {
      return false;
    } else if (caveats.contains(Caveat.KEEPS_STATE) != other.caveats.contains(Caveat.KEEPS_STATE)) {
      return caveats.contains(Caveat.KEEPS_STATE);
    } else if (remedy != other.remedy) {
      return remedy.compareTo(other.remedy) > 0;
    } else if (explodes() != other.explodes()) {
      return explodes();
    }
    // An interval aims at half the limit, so it holds until the growth has doubled.
    return interval > 0 && (other.interval == 0 || 2 * interval < other.interval);
  }

  private boolean isCoveredBy(Fix merge) {
    if (remedy != merge.remedy) {
      return remedy == Remedy.BATCH && merge.remedy == Remedy.LAYERS;
    }
    boolean nowReads =
        reason.kind == Reason.Kind.REWRITTEN && merge.reason.kind == Reason.Kind.OVERWRITTEN;
    return layers.size() <= merge.layers.size() && merge.caveats.containsAll(caveats) && !nowReads;
  }

  private boolean explodes() {
    return reason.kind == Reason.Kind.EXPLODES;
  }
}
