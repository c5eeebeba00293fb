package io.plandepth.site;

import java.util.Map;
import java.util.Objects;
import py4j.ClientServerConnection;
import py4j.Gateway;
import py4j.StringUtil;
import py4j.commands.CallCommand;
import py4j.commands.Command;

/**
 * Calls Python over the connection whose request this thread is serving, so the call runs on the
 * Python thread that made the request.
 */
final class PythonConnection {
  private static final String STRING_REPLY = "ys";
  private static final int MAX_FAILURES_IN_A_ROW = 3;

  final StackFirstCommand stackFirst;

  private final ClientServerConnection connection;
  private final String objectId;
  private int failuresInARow;

  @SuppressWarnings("unchecked")
  PythonConnection(ClientServerConnection connection, Gateway gateway, String objectId) {
    this.connection = connection;
    this.objectId = objectId;
    Map<String, Command> commands =
        (Map<String, Command>)
            Py4jGateway.field(ClientServerConnection.class, "commands", connection);
    Command call = Objects.requireNonNull(commands.get(CallCommand.CALL_COMMAND_NAME));
    stackFirst = new StackFirstCommand(call, gateway);
    commands.put(StackFirstCommand.NAME, stackFirst);
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isOver(ClientServerConnection candidate) {
    return connection == candidate;
  }

  /** Returns the method's string, or nothing if it failed. */
  String call(String method, String... arguments) {
    if (failuresInARow >= MAX_FAILURES_IN_A_ROW) {
      return "";
    }
    StringBuilder request = new StringBuilder("c\n" + objectId + "\n" + method + "\n");
    for (String argument : arguments) {
      request.append('s').append(StringUtil.escape(argument)).append('\n');
    }
    try {
      String reply = connection.sendCommand(request.append("e\n").toString());
      if (reply.startsWith(STRING_REPLY)) {
        failuresInARow = 0;
        return StringUtil.unescape(reply.substring(STRING_REPLY.length()));
      }
      if (reply.equals("xsObject ID unknown")) {
        // Another Python process shares the gateway. It takes the request's last two lines for a
        // second request, and the answer to that one must not be left for the job to read.
        failuresInARow = MAX_FAILURES_IN_A_ROW;
        connection.sendCommand("");
      }
    } catch (RuntimeException connectionLost) {
      // As after Ctrl-C. Py4J finds that out for itself when it answers the job's request.
    }
    failuresInARow++;
    return "";
  }
}
