package io.plandepth.hook;

import io.plandepth.DeepPlanException;
import org.jspecify.annotations.Nullable;

/** What woven code calls, besides {@code Watcher}. The weavers name these methods as text. */
public final class Hooks {
  static final String INTERNAL_NAME = "io/plandepth/hook/Hooks";

  private Hooks() {}

  public static void failIfWarned(@Nullable String warning) {
    if (warning != null) {
      throw new DeepPlanException(warning);
    }
  }

  public static String driverPythonPath(String path) {
    return SearchPaths.withPythonFolder(path);
  }
}
