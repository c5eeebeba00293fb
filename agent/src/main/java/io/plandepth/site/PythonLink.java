package io.plandepth.site;

import org.jspecify.annotations.Nullable;

/**
 * The way back into a PySpark driver, to the object that {@code plandepth._driver} registers.
 *
 * <p>A stack is the Python thread's frames, nearest first, on one line. Each has five tab-separated
 * fields: library, file, line, function and module.
 */
public final class PythonLink {
  private static volatile @Nullable Py4jGateway gateway;

  private PythonLink() {}

  /** Called from Python with Py4J's server, and only if Py4J pins threads. */
  public static void register(Object server, String objectId) {
    gateway = new Py4jGateway(server, objectId);
  }

  /** Shows a warning in a notebook. Returns true if the log would show it there again. */
  public static boolean showInPlaceOfLog(String warning) {
    PythonConnection python = connection();
    return python != null && python.call("show", warning).equals("shown");
  }

  /** The stack of the Python thread that this thread serves; empty if Python cannot be asked. */
  static String stack() {
    PythonConnection python = connection();
    return python == null ? "" : python.call("stack");
  }

  /** The stack, if Python called this very method and sent its stack along. */
  static @Nullable String stackOfDirectCall(Object receiver, String method) {
    PythonConnection python = connection();
    return python == null ? null : python.stackFirst.stackFor(receiver, method);
  }

  private static @Nullable PythonConnection connection() {
    Py4jGateway registered = gateway;
    return registered == null ? null : registered.currentConnection();
  }
}
