package io.plandepth.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.nio.file.StandardCopyOption;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options.Rename;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;

/** The {@code report} folder. Each file is written beside its place, then moved there whole. */
public final class ReportFolder {
  private final String location;
  private final Supplier<Configuration> hadoop;

  public ReportFolder(String location, Supplier<Configuration> hadoop) {
    this.location = location;
    this.hadoop = hadoop;
  }

  public void write(Snapshot snapshot) throws IOException {
    String json = JsonReport.render(snapshot);
    String html = HtmlReport.render(snapshot);
    try {
      replace("plandepth.json", json.getBytes(UTF_8));
      replace("plandepth.html", html.getBytes(UTF_8));
    } catch (RuntimeException badPathOrFileSystem) {
      throw new IOException(badPathOrFileSystem);
    }
  }

  private void replace(String name, byte[] content) throws IOException {
    String draft = "." + name + "." + UUID.randomUUID();
    // A scheme has two letters or more, which tells it from a Windows drive.
    if (!location.matches("[a-zA-Z][\\w+.-]+:/.*")) {
      replaceLocally(Paths.get(location), draft, name, content);
    } else if (location.startsWith("file:")) {
      replaceLocally(Paths.get(new Path(location).toUri()), draft, name, content);
    } else {
      replaceInHadoop(new Path(location, draft), new Path(location, name), content);
    }
  }

  private static void replaceLocally(
      java.nio.file.Path folder, String draft, String name, byte[] content) throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    try {
      Files.write(folder.resolve(draft), content);
      Files.move(folder.resolve(draft), folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(folder.resolve(draft));
    }
  }

  private void replaceInHadoop(Path draft, Path target, byte[] content) throws IOException {
    Configuration configuration = hadoop.get();
    FileSystem files = target.getFileSystem(configuration);
    try {
      try (OutputStream out = files.create(draft)) {
        out.write(content);
      }
      FileContext.getFileContext(target.toUri(), configuration)
          .rename(draft, target, Rename.OVERWRITE);
    } catch (UnsupportedFileSystemException onlyTheOlderApi) {
      // This API cannot rename onto a file, so for a moment there is none.
      files.delete(target, false);
      if (!files.rename(draft, target)) {
        throw new IOException("cannot rename to " + target.getName(), onlyTheOlderApi);
      }
    } finally {
      files.delete(draft, false);
    }
  }
}
