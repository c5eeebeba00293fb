package io.plandepth.lineage;

import java.util.ArrayList;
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

  public static final String SPARK_ML = "Spark ML";
  public static final String PANDAS_ON_SPARK = "pandas-on-Spark";

  /** Spark's name for the method that was called; empty if no call was seen. */
  public final String operation;

  /** The name that the user typed, such as {@code fillna} for Spark's {@code fill}. */
  public final String typedAs;

  public final Source source;
  public final Frame frame;

  /** The application's frames below {@link #frame}, nearest first. */
  public final List<Frame> callers;

  /** The library that {@link #frame} is in, or null if it is in the application. */
  public final @Nullable String library;

  public final Language language;

  /** Equal for all calls of one line, whatever their operations. */
  public final CallSite line;

  private final int hash;

  public static CallSite at(
      String operation,
      String typedAs,
      Frame frame,
      List<Frame> callers,
      @Nullable String library,
      Language language) {
    return new CallSite(operation, typedAs, Source.LINE, frame, callers, library, language);
  }

  public static CallSite withoutLine(String operation, Source source, Language language) {
    Frame standIn = new Frame(source.label, 0, "", "");
    return new CallSite(
        operation, operation, source, standIn, Collections.emptyList(), null, language);
  }

  private CallSite(
      String operation,
      String typedAs,
      Source source,
      Frame frame,
      List<Frame> callers,
      @Nullable String library,
      Language language) {
    this.operation = operation;
    this.typedAs = typedAs;
    this.source = source;
    this.frame = frame;
    this.callers = Collections.unmodifiableList(callers);
    this.library = library;
    this.language = language;
    this.hash = Objects.hash(operation, frame, callers);
    this.line =
        operation.isEmpty() || source != Source.LINE
            ? this
            : new CallSite("", "", source, frame, callers, library, language);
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

  /** The site's own line, then its callers. */
  public List<Frame> frames() {
    List<Frame> frames = new ArrayList<>(callers);
    frames.add(0, frame);
    return frames;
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
