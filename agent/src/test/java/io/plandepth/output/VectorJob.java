package io.plandepth.output;

import static java.util.Comparator.comparingLong;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.plandepth.advice.FixBook;
import io.plandepth.advice.Job;
import io.plandepth.blame.Blame;
import io.plandepth.finding.Findings;
import io.plandepth.finding.IgnoreList;
import io.plandepth.finding.Ledger;
import io.plandepth.finding.Limits;
import io.plandepth.finding.Verdict;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Change;
import io.plandepth.lineage.ColumnEdit;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Language;
import io.plandepth.lineage.PlanSize;
import io.plandepth.lineage.Step;
import io.plandepth.lineage.Trait;
import io.plandepth.report.JobFacts;
import io.plandepth.report.Recorder;
import io.plandepth.report.Report;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.logging.log4j.core.config.Property;

/** Plays a vector's job to the engine, and collects the log. vectors/README.md has the format. */
final class VectorJob extends AbstractAppender implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern FRAME =
      Pattern.compile("((\\w+)\\.py):(\\d+) (\\S+)(?: loop (\\d+))?(?: in (\\S+))?");
  private static final Map<String, Change.Kind> KINDS =
      Map.of(
          "withColumn", Change.Kind.COMPUTES,
          "withColumnRenamed", Change.Kind.RENAMES,
          "drop", Change.Kind.DROPS,
          "filter", Change.Kind.FILTERS,
          "join", Change.Kind.COMBINES,
          "union", Change.Kind.COMBINES);

  final List<String> log = new ArrayList<>();

  private final Logger logger = (Logger) LogManager.getLogger("io.plandepth.PlanDepth");
  private final Findings findings =
      new Findings(plan -> new Blame(plan).heaviest().site(), log::add);
  private final Ledger ledger = new Ledger();
  private final FixBook book = new FixBook(new Job(ledger, () -> true));
  private final Recorder recorder = new Recorder(book, step -> true);
  private final Warnings warnings = new Warnings(book, recorder);
  private final Map<String, String> options =
      new HashMap<>(Map.of("maxDepth", "50", "maxNodes", "2000", "ignore", ""));
  private final Map<String, Step> frames = new HashMap<>();
  private final Map<String, Map<String, Long>> idsByFrame = new HashMap<>();
  private long lastId;

  VectorJob() {
    super("vectors", null, null, true, Property.EMPTY_ARRAY);
    start();
    logger.addAppender(this);
    logger.setAdditive(false);
    Configurator.setLevel(logger.getName(), Level.WARN);
  }

  void run(JsonNode steps) throws IOException {
    for (JsonNode step : steps) {
      if (step.has("set")) {
        step.get("set")
            .properties()
            .forEach(set -> options.put(set.getKey(), set.getValue().asText()));
      } else if (step.has("for")) {
        for (int i = step.at("/for/0").asInt(); i < step.at("/for/1").asInt(); i++) {
          String body = step.get("do").toString();
          run(JSON.readTree(body.replace("{i}", "" + i).replace("{i-1}", "" + (i - 1))));
        }
      } else if (step.has("action")) {
        frames.get(step.get("action").asText()).noteUse();
        warnings.review();
      } else {
        call(step);
      }
    }
  }

  Report end() {
    warnings.review();
    findings.all().forEach(finding -> warnings.review(finding.atPeak()));
    return recorder.report(new JobFacts("", 0, 0, 0, ledger), findings.all(), step -> true);
  }

  private void call(JsonNode call) {
    String name = call.get("call").asText();
    boolean isSource = name.equals("range") || name.equals("readStream");
    List<String> on = words(isSource ? "" : call.path("on").asText("df"));
    List<Step> inputs = on.stream().map(frames::get).toList();
    Map<String, Long> ids = new HashMap<>();
    on.forEach(frame -> ids.putAll(idsByFrame.get(frame)));
    Change change = changeOf(call, ids);

    Step deepest = inputs.stream().max(comparingLong(input -> input.size.depth)).orElse(null);
    Step largest = inputs.stream().max(comparingLong(input -> input.size.nodes)).orElse(null);
    Step other = inputs.stream().filter(input -> !input.equals(deepest)).findFirst().orElse(null);
    PlanSize size =
        new PlanSize(
            (deepest == null ? 0 : deepest.size.depth) + (change.kind.touchesOnlyColumns() ? 1 : 0),
            inputs.stream().mapToLong(input -> input.size.nodes).sum() + 1,
            ids.size(),
            name.equals("readStream") || inputs.stream().anyMatch(input -> input.size.isStreaming));
    CallSite site = siteOf(name, call.get("at").asText());
    Step step = new Step(site, change, 0, size, deepest, largest, other);

    ledger.add(site, step, 0);
    inputs.forEach(Step::noteUse);
    Verdict verdict = findings.judge(step, null, limits());
    warnings.tell(verdict, null);
    frames.put(call.path("as").asText("df"), verdict.step);
    idsByFrame.put(call.path("as").asText("df"), ids);
  }

  /** Gives each column that the call writes a new id, as Spark does. */
  private Change changeOf(JsonNode call, Map<String, Long> ids) {
    Change.Kind kind = KINDS.getOrDefault(call.get("call").asText(), Change.Kind.OTHER);
    List<String> read = words(call.path("reads").asText());
    long[] reads =
        read.stream().mapToLong(name -> ids.computeIfAbsent(name, old -> ++lastId)).toArray();
    List<ColumnEdit> edits = new ArrayList<>();
    for (String name : words(call.path("writes").asText())) {
      String former = kind == Change.Kind.RENAMES ? read.get(0) : null;
      long replaced = ids.getOrDefault(former == null ? name : former, ColumnEdit.NO_ID);
      ids.put(name, kind == Change.Kind.DROPS ? ColumnEdit.NO_ID : ++lastId);
      edits.add(new ColumnEdit(name, true, ids.get(name), replaced, former));
    }
    int traits = call.path("readsFileName").asBoolean() ? Trait.READS_FILE_NAME.bit() : 0;
    return new Change(kind, edits, reads, traits, "", 1);
  }

  private static CallSite siteOf(String call, String at) {
    List<Frame> stack = new ArrayList<>();
    String library = null;
    for (String frame : at.split(" < ", -1)) {
      Matcher part = FRAME.matcher(frame);
      if (!part.matches()) {
        throw new IllegalArgumentException(frame);
      }
      library = stack.isEmpty() ? part.group(6) : library;
      int line = Integer.parseInt(part.group(3));
      int loop = Integer.parseInt(Objects.requireNonNullElse(part.group(5), "0"));
      Frame.Comments comments = new Frame.Comments(true, false, 0, "");
      stack.add(
          new Frame(
              part.group(1), part.group(1), line, part.group(4), part.group(2), loop, comments));
    }
    return CallSite.at(
        call, call, stack.get(0), stack.subList(1, stack.size()), library, Language.PYTHON);
  }

  private Limits limits() {
    return new Limits(
        Long.parseLong(options.get("maxDepth")),
        Long.parseLong(options.get("maxNodes")),
        0,
        0,
        new IgnoreList(words(options.get("ignore"))),
        true);
  }

  private static List<String> words(String text) {
    return Stream.of(text.split(" ", -1)).filter(word -> !word.isEmpty()).toList();
  }

  @Override
  public void append(LogEvent event) {
    log.add(event.getMessage().getFormattedMessage());
  }

  @Override
  public void close() {
    logger.removeAppender(this);
    logger.setAdditive(true);
  }
}
