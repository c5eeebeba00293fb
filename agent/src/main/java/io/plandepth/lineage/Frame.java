package io.plandepth.lineage;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One line of a JVM or Python stack. */
public final class Frame {
  public final String file;

  /** Zero when unknown. */
  public final int line;

  public final String function;

  /** The class or Python module that holds the function. */
  public final String owner;

  public Frame(String file, int line, String function, String owner) {
    this.file = file;
    this.line = line;
    this.function = function;
    this.owner = owner;
  }

  /** {@code File.ext:line}. */
  public String location() {
    return line > 0 ? file + ":" + line : file;
  }

  @Override
  public String toString() {
    return function.isEmpty() ? location() : location() + " (" + function + ")";
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof Frame)) {
      return false;
    }
    Frame that = (Frame) other;
    return line == that.line
        && file.equals(that.file)
        && function.equals(that.function)
        && owner.equals(that.owner);
  }

  @Override
  public int hashCode() {
    return Objects.hash(file, line, function, owner);
  }
}
