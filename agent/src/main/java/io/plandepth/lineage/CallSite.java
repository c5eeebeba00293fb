package io.plandepth.lineage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The line that made a call, with its nearest callers. */
public final class CallSite {
  /** What is known of the caller. All but the first stand in for a line. */
  public enum Source {
    LINE(""),
    UNKNOWN_PYTHON("(a Python line)"),
    CONNECT_CLIENT("(a Spark Connect client)"),
    SQL_SHELL("(the spark-sql shell)"),
    STREAM("(a streaming query)"),
    SPARK_ITSELF("(inside Spark)"),
    BEFORE_ATTACH("(built before the agent arrived)"),
    NOT_WATCHED("(built while not watched)");

    private final String label;

    Source(String label) {
      this.label = label;
    }
  }

  /** How many of the application's frames name a site. A finding's id is made from them. */
  private static final int FRAMES_NAMED = 4;

  public static final String SPARK_ML = "Spark ML";
  public static final String PANDAS_ON_SPARK = "pandas-on-Spark";

  /** Spark's name for the method that was called; empty if no call was seen. */
  public final String operation;

  /** The name that the user typed, such as {@code fillna} for Spark's {@code fill}. */
  public final String typedAs;

  public final Source source;
  public final Frame frame;

  /** The application's nearest frames below {@link #frame}. With it, they tell sites apart. */
  public final List<Frame> callers;

  /** The site's own line, its callers, and a few more of theirs, in which its loop may be. */
  public final List<Frame> stack;

  /** The library that {@link #frame} is in, or null if it is in the application. */
  public final @Nullable String library;

  public final Language language;

  /** Equal for the calls of one operation from one whole {@link #stack}. */
  public final Object route;

  /**
   * Without a line, the ids that find the call's query in the Spark UI; else empty. Not part of
   * equality.
   */
  public final String query;

  private final int hash;

  public static CallSite at(
      String operation,
      String typedAs,
      Frame frame,
      List<Frame> callers,
      @Nullable String library,
      Language language) {
    return new CallSite(operation, typedAs, Source.LINE, frame, callers, library, language, "");
  }

  public static CallSite withoutLine(String operation, Source source, Language language) {
    Frame standIn = new Frame(source.label, 0, "", "");
    return new CallSite(
        operation, operation, source, standIn, Collections.emptyList(), null, language, "");
  }

  public CallSite inQuery(String ids) {
    return ids.isEmpty()
        ? this
        : new CallSite(
            operation,
            typedAs,
            source,
            frame,
            stack.subList(1, stack.size()),
            library,
            language,
            ids);
  }

  private CallSite(
      String operation,
      String typedAs,
      Source source,
      Frame frame,
      List<Frame> callers,
      @Nullable String library,
      Language language,
      String query) {
    this.query = query;
    this.operation = operation;
    this.typedAs = typedAs;
    this.source = source;
    this.frame = frame;
    List<Frame> all = new ArrayList<>(callers);
    all.add(0, frame);
    this.stack = Collections.unmodifiableList(all);
    this.callers = stack.subList(1, Math.min(all.size(), FRAMES_NAMED + (library == null ? 0 : 1)));
    this.route = Arrays.asList(operation, stack);
    this.library = library;
    this.language = language;
    this.hash = Objects.hash(operation, frame, this.callers);
  }

  /** True where a Connect server has analyzed several of a client's calls in one go. */
  public boolean isSentWhole() {
    return operation.equals("ofRows") && library == null;
  }

  /** False for the levels that the agent found in a plan but did not see being added. */
  public boolean wasWatched() {
    return source != Source.BEFORE_ATTACH && source != Source.NOT_WATCHED;
  }

  /** False where Spark makes calls with names of its own, which it may have taken from data. */
  public boolean isTheJobsCall() {
    return source != Source.SPARK_ITSELF && !PANDAS_ON_SPARK.equals(library);
  }

  /** The nearest line that the user can edit. */
  public Frame applicationFrame() {
    return library == null || callers.isEmpty() ? frame : callers.get(0);
  }

  /** That line and all that led to it. */
  public List<Frame> applicationStack() {
    return stack.subList(library == null || callers.isEmpty() ? 0 : 1, stack.size());
  }

  /** The first of those that is in a loop, or else the nearest. */
  public Frame nearestLoop() {
    return applicationStack().stream()
        .filter(Frame::mayLoop)
        .findFirst()
        .orElse(applicationFrame());
  }

  /** The site's own line, then its callers. */
  public List<Frame> frames() {
    return stack.subList(0, 1 + callers.size());
  }

  /** True for a library's line whose Python caller is unknown, too. */
  public boolean lacksPythonLine() {
    return source == Source.UNKNOWN_PYTHON
        || (language == Language.PYTHON && library != null && callers.isEmpty());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof CallSite)) {
      return false;
    }
    CallSite that = (CallSite) other;
    return operation.equals(that.operation)
        && frame.equals(that.frame)
        && callers.equals(that.callers);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
