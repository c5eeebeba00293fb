package io.plandepth.advice;

import static org.assertj.core.api.Assertions.assertThat;

import io.plandepth.finding.Evidence;
import io.plandepth.finding.Kind;
import io.plandepth.finding.Ledger;
import io.plandepth.finding.Limits;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Change;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Language;
import io.plandepth.lineage.PlanSize;
import io.plandepth.lineage.Step;
import io.plandepth.lineage.Trait;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class FixBookTest {
  private final Queue<Evidence> meanwhile = new ArrayDeque<>();
  private final FixBook book = new FixBook(new Job(new Ledger(), this::letAnotherThreadRead));

  /** The report's thread reads a plan while the job's thread goes on with its loop. */
  @Test
  void aLateReadOfALoopsStartDoesNotShortenItsInterval() {
    List<Step> passes = new ArrayList<>();
    passes.add(call(null, 100, new Frame("Job.java", 1, "load", "Job"), Change.Kind.OTHER, 0));
    Frame inLoop = new Frame("Job.java", 5, "run", "Job").inLoopAt(4);
    for (int i = 0; i < 60; i++) {
      passes.add(call(passes.get(i), i < 6 ? 7 : 1, inLoop, Change.Kind.RENAMES, 0));
    }
    book.read(withoutMerge(passes.get(5)));
    meanwhile.add(withoutMerge(passes.get(60)));

    book.read(withoutMerge(passes.get(6)));

    assertThat(meanwhile).isEmpty();
    assertThat(book.all())
        .filteredOn(advice -> advice.loop.repeats)
        .extracting(advice -> advice.fix.interval)
        .containsExactly(15L);
  }

  /** The advice for renames asks this while it is being worked out. */
  private boolean letAnotherThreadRead() {
    if (!meanwhile.isEmpty()) {
      book.read(meanwhile.remove());
    }
    return false;
  }

  private static Evidence withoutMerge(Step last) {
    Frame line = new Frame("Job.java", 9, "use", "Job");
    Step filter = call(last, 0, line, Change.Kind.FILTERS, Trait.READS_HIDDEN_COLUMN.bit());
    return new Evidence(Kind.DEPTH, filter, Limits.DEFAULT);
  }

  private static Step call(Step input, int levels, Frame line, Change.Kind kind, int traits) {
    int depth = (input == null ? 0 : input.size.depth) + levels;
    return new Step(
        CallSite.at("call", "call", line, List.of(), null, Language.JAVA),
        new Change(kind, List.of(), new long[0], traits, "", 0),
        0,
        new PlanSize(depth, depth + 1, 1, false),
        input,
        input,
        null);
  }
}
