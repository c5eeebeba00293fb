package io.plandepth.advice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** What to write instead at one row of blame. */
public final class Fix {
  /** The advice in a word, for programs that read the report. */
  public enum Remedy {
    NONE(0),
    BATCH(1),
    RENAME_ONCE(1),
    DROP_ONCE(1),
    SELECT_ONCE(2),
    LAYERS(3),
    COMPOSE(3),
    BATCH_EACH_RUN(4),
    BATCH_AT_CALLER(4),
    CHECKPOINT(5),
    COPY_METADATA(6),
    CHECKPOINT_LATER(6),
    FOREACH_BATCH(6),
    STORE_VIEW(6),
    RUN_CELL_ONCE(6),
    LIBRARY(7),
    SETTING(8),
    UNITE_IN_PAIRS(8),
    FEWER_CALLS(8),
    STORE_CTE(8),
    FLATTEN_EXPRESSION(8);

    private final int caution;

    Remedy(int caution) {
      this.caution = caution;
    }
  }

  public final Remedy remedy;

  /** Sentences, with their {@link Code} marked. Names in them are already escaped to one line. */
  public final List<String> lines;

  /** For {@link Remedy#LAYERS}, all column names of each call, if they may be shown. */
  public final List<List<String>> layers;

  /** Tells forms of one remedy apart, such as two layers from three. A higher one assumes less. */
  private final int form;

  Fix(Remedy remedy, int form, String... lines) {
    this(remedy, form, Arrays.asList(lines), Collections.emptyList());
  }

  Fix(Remedy remedy, int form, List<String> lines, List<List<String>> layers) {
    this.remedy = remedy;
    this.form = form;
    this.lines = Collections.unmodifiableList(lines);
    this.layers = Collections.unmodifiableList(layers);
  }

  /** This advice, as the part of a library's fix that only its owner can follow. */
  Fix forOwnerAfter(List<String> forCaller, String lead) {
    List<String> all = new ArrayList<>(forCaller);
    all.addAll(after(lead).lines);
    return new Fix(Remedy.LIBRARY, remedy.caution * 100 + form, all, layers);
  }

  /** True if it has the calls of a line merged, in one way or another. */
  public boolean merges() {
    return remedy != Remedy.NONE && remedy.caution < Remedy.CHECKPOINT.caution;
  }

  Fix and(String caveat) {
    List<String> all = new ArrayList<>(lines);
    all.add(caveat);
    return new Fix(remedy, form, all, layers);
  }

  Fix after(String lead) {
    List<String> all = new ArrayList<>(lines);
    all.set(0, lead + lines.get(0));
    return new Fix(remedy, form, all, layers);
  }

  /** True if the two differ only in names and counts. */
  public boolean isLike(Fix other) {
    return remedy == other.remedy && form == other.form;
  }

  /** True if the calls behind this fix show that the earlier one would not have done. */
  public boolean overrules(Fix earlier) {
    if (remedy == Remedy.FEWER_CALLS) {
      return false; // it goes by the frame's width, and has not looked at the calls
    }
    return remedy == earlier.remedy
        ? form > earlier.form
        : remedy.caution >= earlier.remedy.caution;
  }

  public String text() {
    return Code.unmarked(String.join("\n", lines));
  }
}
