package io.plandepth.site;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import py4j.ClientServerConnection;
import py4j.GatewayServer;
import py4j.Py4JPythonClient;
import py4j.Py4JPythonClientPerThread;
import py4j.StringUtil;

/**
 * Calls a Python object over the connection whose request this thread is serving, so the call runs
 * on the Python thread that made the request.
 *
 * <p>A Py4J proxy would go through the callback client, which PySpark replaces when it starts its
 * callback server, as {@code foreachBatch} does. That closes every connection a proxy has used, in
 * the middle of the job's request, and leaves the new client without the older connections.
 */
final class Py4jCallback {
  private static final String STRING_REPLY = "ys";
  private static final int MAX_FAILURES_IN_A_ROW = 3;

  private final GatewayServer server;
  private final String objectId;
  private final List<Py4JPythonClientPerThread> earlierClients = new ArrayList<>();

  // Per thread, because Ctrl-C breaks one connection, and its thread ends with it.
  @SuppressWarnings("ThreadLocalUsage") // one instance serves a JVM
  private final ThreadLocal<int[]> failuresInARow = ThreadLocal.withInitial(() -> new int[1]);

  Py4jCallback(Object server, String objectId) throws ReflectiveOperationException {
    this.server = (GatewayServer) server;
    this.objectId = objectId;
    for (Object connection :
        ((Collection<?>) read(GatewayServer.class, "connections", server)).toArray()) {
      Object client = read(ClientServerConnection.class, "pythonClient", connection);
      if (!earlierClients.contains(client)) {
        earlierClients.add((Py4JPythonClientPerThread) client);
      }
    }
  }

  /** Returns the method's string, or nothing if it failed or this thread serves no request. */
  String call(String method, @Nullable String argument) {
    int[] failures = failuresInARow.get();
    ClientServerConnection connection = failures[0] < MAX_FAILURES_IN_A_ROW ? connection() : null;
    if (connection == null) {
      return "";
    }
    String arguments = argument == null ? "" : "s" + StringUtil.escape(argument) + "\n";
    try {
      String reply =
          connection.sendCommand("c\n" + objectId + "\n" + method + "\n" + arguments + "e\n");
      if (reply.startsWith(STRING_REPLY)) {
        failures[0] = 0;
        return StringUtil.unescape(reply.substring(STRING_REPLY.length()));
      }
      if (reply.equals("xsObject ID unknown")) {
        // Another Python process shares the gateway. It takes the request's last two lines for a
        // second request, and the answer to that one must not be left for the job to read.
        failures[0] = MAX_FAILURES_IN_A_ROW;
        connection.sendCommand("");
      }
    } catch (RuntimeException connectionLost) {
      // Py4J finds that out for itself when it answers the job's request.
    }
    failures[0]++;
    return "";
  }

  private @Nullable ClientServerConnection connection() {
    for (Py4JPythonClientPerThread client : earlierClients) {
      ClientServerConnection connection = client.getPerThreadConnection();
      if (connection != null) {
        return connection;
      }
    }
    Py4JPythonClient client = server.getCallbackClient();
    return client instanceof Py4JPythonClientPerThread
        ? ((Py4JPythonClientPerThread) client).getPerThreadConnection()
        : null;
  }

  private static Object read(Class<?> owner, String name, Object target)
      throws ReflectiveOperationException {
    Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(target);
  }
}
