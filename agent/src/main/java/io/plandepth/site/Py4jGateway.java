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

/**
 * Finds the Py4J connection that the current thread serves.
 *
 * <p>A Py4J proxy would do that through the callback client, which PySpark replaces when it starts
 * its callback server, as {@code foreachBatch} does. That closes every connection a proxy has used,
 * in the middle of the job's request, and leaves the new client without the older connections.
 */
final class Py4jGateway {
  private static final ThreadLocal<@Nullable PythonConnection> PER_THREAD = new ThreadLocal<>();

  private final GatewayServer server;
  private final String objectId;
  private final List<Py4JPythonClientPerThread> earlierClients = new ArrayList<>();

  Py4jGateway(Object server, String objectId) {
    this.server = (GatewayServer) server;
    this.objectId = objectId;
    Collection<?> connections = (Collection<?>) field(GatewayServer.class, "connections", server);
    for (Object connection : connections.toArray()) {
      Object client = field(ClientServerConnection.class, "pythonClient", connection);
      if (!earlierClients.contains(client)) {
        earlierClients.add((Py4JPythonClientPerThread) client);
      }
    }
  }

  @Nullable PythonConnection currentConnection() {
    ClientServerConnection served = servedConnection();
    if (served == null) {
      return null;
    }
    PythonConnection known = PER_THREAD.get();
    if (known == null || !known.isOver(served)) {
      known = new PythonConnection(served, server.getGateway(), objectId);
      PER_THREAD.set(known);
    }
    return known;
  }

  private @Nullable ClientServerConnection servedConnection() {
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

  static Object field(Class<?> owner, String name, Object target) {
    try {
      Field field = owner.getDeclaredField(name);
      field.setAccessible(true);
      return field.get(target);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This Py4J has no " + owner.getSimpleName() + "." + name, e);
    }
  }
}
