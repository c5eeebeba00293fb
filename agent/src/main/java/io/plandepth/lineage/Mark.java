package io.plandepth.lineage;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a lineage stands against one limit. Steps share a mark until it changes. */
public final class Mark {
  static final Mark NONE = new Mark(Collections.emptyList(), 0, 0, null);

  /** The {@code ignore} entries under which {@link #ignored} was added up. */
  public final List<String> ignoreEntries;

  /** How much of the size does not count toward the limit. */
  public final long ignored;

  /** The counted size at the lineage's last warning. */
  public final long warnedAt;

  /** The finding that the last warning belonged to. */
  public final @Nullable String findingId;

  private Mark(
      List<String> ignoreEntries, long ignored, long warnedAt, @Nullable String findingId) {
    this.ignoreEntries = ignoreEntries;
    this.ignored = ignored;
    this.warnedAt = warnedAt;
    this.findingId = findingId;
  }

  public Mark ignoring(List<String> entries, long amount) {
    return new Mark(entries, amount, warnedAt, findingId);
  }

  public Mark warned(long countedSize, String finding) {
    return new Mark(ignoreEntries, ignored, countedSize, finding);
  }
}
