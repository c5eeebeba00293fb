package io.plandepth.hook;

import io.plandepth.DeepPlanException;
import io.plandepth.watcher.Watcher;
import org.jspecify.annotations.Nullable;

/** The static methods that woven code calls. The weavers name them as text. */
public final class Hooks {
  static final String INTERNAL_NAME = "io/plandepth/hook/Hooks";

  private Hooks() {}

  public static void enter(Object receiver, @Nullable Object argument, String operation) {
    Watcher.enter(receiver, argument, operation);
  }

  public static void exit(@Nullable Object result) {
    String warning = Watcher.exit(result);
    if (warning != null) {
      throw new DeepPlanException(warning);
    }
  }

  public static void abort() {
    Watcher.abort();
  }

  public static String driverPythonPath(String path) {
    return SearchPaths.withPythonFolder(path);
  }
}
