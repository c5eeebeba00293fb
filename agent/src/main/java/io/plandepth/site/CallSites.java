package io.plandepth.site;

import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.CallSite.Source;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Language;
import io.plandepth.table.CappedTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the call site of the call in progress. Calls from one place share one object. */
public final class CallSites {
  private static final int MAX_SITES = 10_000;
  private static final int PYTHON_FIELDS = 5;

  /** Python's answer when PySpark made the call for its own ends, as {@code toPandas} does. */
  private static final String PYSPARKS_OWN = "-";

  private final Origins origins;
  private final ThreadLocal<JvmStack> stacks;
  private final CappedTable<List<Object>, CallSite> sites;

  public CallSites(Consumer<String> notices) {
    this.origins = new Origins(notices);
    this.stacks = ThreadLocal.withInitial(() -> new JvmStack(origins));
    this.sites =
        new CappedTable<>(
            MAX_SITES,
            () ->
                notices.accept(
                    "More than "
                        + MAX_SITES
                        + " call sites were seen. Further ones are still named, but not shared,"
                        + " so each of their calls takes more memory."));
  }

  public JvmStack stackOfThisThread() {
    return stacks.get();
  }

  /** The stack, if Python called this very method and sent its own along. */
  public @Nullable StackSample sentByPython(Object receiver, String operation) {
    String python = PythonLink.stackOfDirectCall(receiver, operation);
    return python == null ? null : StackSample.ofPython(origins, python);
  }

  /** Returns null if the call is Spark's own business. */
  public @Nullable CallSite of(String operation, StackSample sample) {
    if (sample.isFromPython) {
      return shared(operation, sample, sample.python != null ? sample.python : PythonLink.stack());
    }
    if (sample.site == null && !sample.isSparksOwn) {
      sample.site = shared(operation, sample, "");
    }
    return sample.site;
  }

  private @Nullable CallSite shared(String operation, StackSample sample, String python) {
    if (python.equals(PYSPARKS_OWN)) {
      return null;
    }
    List<Object> key =
        Arrays.asList(operation, sample.frames, python, sample.isFromPython, sample.isFromConnect);
    CallSite site = sites.get(key);
    if (site == null) {
      site = assemble(operation, sample, python);
      sites.addIfAbsent(key, site);
    }
    return site;
  }

  private CallSite assemble(String operation, StackSample sample, String python) {
    List<Found> found = new ArrayList<>();
    for (StackTraceElement element : sample.frames) {
      Frame frame = JvmFrames.readable(element);
      Frame above = found.isEmpty() ? null : found.get(found.size() - 1).frame;
      if (!JvmFrames.isShellWrapper(element, above)) {
        found.add(new Found(frame, origins.of(element.getClassName()).library));
      }
    }
    String[] fields = python.split("\t", -1);
    for (int i = 0; i + PYTHON_FIELDS <= fields.length; i += PYTHON_FIELDS) {
      Frame frame =
          new Frame(fields[i + 1], Integer.parseInt(fields[i + 2]), fields[i + 3], fields[i + 4]);
      found.add(new Found(frame, fields[i]));
    }
    if (found.isEmpty()) {
      return withoutLine(operation, sample);
    }

    List<Frame> application = new ArrayList<>();
    found.stream().filter(f -> f.library.isEmpty()).forEach(f -> application.add(f.frame));
    Found nearest = found.get(0);
    boolean pythonIsUnknown = sample.isFromPython && python.isEmpty();
    if (application.isEmpty() && !pythonIsUnknown) {
      // The user's code is itself installed as a package, or runs inside a host.
      found.stream()
          .filter(f -> !f.library.equals(CallSite.SPARK_ML))
          .forEach(f -> application.add(f.frame));
    }
    boolean inLibrary = application.isEmpty() || !application.get(0).equals(nearest.frame);
    Language language =
        sample.isFromPython
            ? Language.PYTHON
            : JvmFrames.languageOf(application.isEmpty() ? nearest.frame : application.get(0));
    int end = Math.min(application.size(), StackSample.FRAMES_KEPT);
    List<Frame> callers = new ArrayList<>(application.subList(inLibrary ? 0 : 1, end));
    return CallSite.at(
        operation, nearest.frame, callers, inLibrary ? nearest.library : null, language);
  }

  private static CallSite withoutLine(String operation, StackSample sample) {
    if (sample.isFromPython) {
      return CallSite.withoutLine(operation, Source.PYTHON_NOT_ASKED, Language.PYTHON);
    }
    return sample.isFromConnect
        ? CallSite.withoutLine(operation, Source.CONNECT_CLIENT, Language.PYTHON)
        : CallSite.withoutLine(operation, Source.SPARK_ITSELF, Language.JAVA);
  }

  private static final class Found {
    final Frame frame;

    /** Empty for the application's own frames. */
    final String library;

    Found(Frame frame, String library) {
      this.frame = frame;
      this.library = library;
    }
  }
}
