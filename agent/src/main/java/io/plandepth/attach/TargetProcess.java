package io.plandepth.attach;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.List;

/** Checks a pid before attaching, which starts with a SIGQUIT that ends most other processes. */
final class TargetProcess {
  private static final int SIGQUIT = 3;

  private TargetProcess() {}

  /** Throws an {@link IllegalStateException} unless it is safe to attach to the process. */
  static void requireJvm(long pid) {
    if (Files.isDirectory(Paths.get("/proc/self"))) {
      requireJvmOnLinux(pid);
    } else if (!AttachApi.runningJvms().containsKey(pid)) {
      throw new IllegalStateException("Process " + pid + " is not one of this user's JVMs.");
    }
  }

  // The JDK's own list will not do: it misses -XX:-UsePerfData, and stale files can mislead it.
  private static void requireJvmOnLinux(long pid) {
    Path process = Paths.get("/proc/" + pid);
    if (!Files.isDirectory(process)) {
      throw new IllegalStateException("There is no process " + pid + ".");
    }
    try {
      List<String> status = Files.readAllLines(process.resolve("status"), ISO_8859_1);
      List<String> mappings = Files.readAllLines(process.resolve("maps"), ISO_8859_1);
      boolean isThread = !field(status, "Tgid").equals(Long.toString(pid));
      if (isThread || mappings.stream().noneMatch(line -> line.contains("/libjvm.so"))) {
        throw new IllegalStateException("Process " + pid + " is not a JVM. It was left alone.");
      }
      long caughtSignals = Long.parseUnsignedLong(field(status, "SigCgt"), 16);
      boolean isListening = Files.exists(process.resolve("root/tmp/.java_pid" + pid));
      if ((caughtSignals & (1L << (SIGQUIT - 1))) == 0 && !isListening) {
        throw new IllegalStateException(
            "The JVM "
                + pid
                + " is still starting, or takes no attach requests. It was left alone.");
      }
    } catch (IOException e) {
      throw new IllegalStateException(
          "Cannot inspect process " + pid + ". Run this as the user who owns it.", e);
    }
  }

  private static String field(List<String> status, String name) throws IOException {
    for (String line : status) {
      if (line.startsWith(name + ":")) {
        return line.substring(name.length() + 1).trim();
      }
    }
    throw new IOException("no " + name + " in the process's status");
  }
}
