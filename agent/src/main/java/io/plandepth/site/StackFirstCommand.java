package io.plandepth.site;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import py4j.Gateway;
import py4j.Py4JServerConnection;
import py4j.commands.Command;

/**
 * A Py4J command that is an ordinary method call with Python's stack in front of it. Asking for the
 * stack takes a round trip, a third of a shallow call, so Python sends it along where it expects to
 * be asked. Each connection, and so each thread, has one of these.
 *
 * <pre>
 * plandepth, stack, target id, method name, (a whole "c" command)
 * </pre>
 */
final class StackFirstCommand implements Command {
  static final String NAME = "plandepth";

  private final Command call;
  private final Gateway gateway;
  private @Nullable Request request;

  StackFirstCommand(Command call, Gateway gateway) {
    this.call = call;
    this.gateway = gateway;
  }

  /** The stack that was sent, if Python called this very method: then no JVM frame lies between. */
  @Nullable String stackFor(Object receiver, String method) {
    Request current = request;
    if (current == null || !current.method.equals(method)) {
      return null;
    }
    return gateway.getObject(current.targetId) == receiver ? current.stack : null;
  }

  @Override
  public void execute(String commandName, BufferedReader reader, BufferedWriter writer)
      throws IOException {
    Request outer = request;
    request = new Request(line(reader), line(reader), line(reader));
    try {
      call.execute(line(reader), reader, writer);
    } finally {
      request = outer;
    }
  }

  @Override
  public String getCommandName() {
    return NAME;
  }

  @Override
  public void init(Gateway unused, Py4JServerConnection connection) {}

  private static String line(BufferedReader reader) throws IOException {
    String line = reader.readLine();
    if (line == null) {
      throw new IOException("Python closed the connection in the middle of a request");
    }
    return line;
  }

  private static final class Request {
    final String stack;
    final String targetId;
    final String method;

    Request(String stack, String targetId, String method) {
      this.stack = stack;
      this.targetId = targetId;
      this.method = method;
    }
  }
}
