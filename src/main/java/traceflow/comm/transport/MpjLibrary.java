package traceflow.comm.transport;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.security.CodeSource;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;

/** MPJ Express, bound by reflection so that one jar runs with or without it. */
final class MpjLibrary {
  /** The time that MPJ's Finalize may still take after a connection has closed. */
  private static final long FINALIZE_TIMEOUT_MILLIS = 5000;

  final Object doubleType;
  final Object intType;
  final Object longType;

  private final Class<?> mpi;
  private final Object world;
  private final Map<Reduction, Object> operations = new EnumMap<>(Reduction.class);
  private final Map<String, Method> worldMethods = new HashMap<>();
  private final Method waitFor;
  private final String device;
  private volatile boolean finalizing;
  private volatile boolean finalized;

  MpjLibrary(String[] args) {
    device = args[2];
    try {
      mpi = Class.forName("mpi.MPI");
      invoke(mpi.getMethod("Init", String[].class), null, (Object) args);
      world = constant("COMM_WORLD");
      doubleType = constant("DOUBLE");
      intType = constant("INT");
      longType = constant("LONG");
      for (Reduction reduction : Reduction.values()) {
        operations.put(reduction, constant(reduction.name()));
      }
      for (Method method : Class.forName("mpi.Intracomm").getMethods()) {
        worldMethods.put(method.getName(), method);
      }
      waitFor = Class.forName("mpi.Request").getMethod("Wait");
    } catch (ReflectiveOperationException e) {
      throw new BadInputException("MPJ Express 0.44 is not on the class path: " + e, e);
    }
    receiverThread().ifPresent(this::haltWhenItEnds);
  }

  /** The thread on which the cluster device receives from all its sockets. */
  private static Optional<Thread> receiverThread() {
    return Thread.getAllStackTraces().entrySet().stream()
        .filter(
            thread ->
                Stream.of(thread.getValue())
                    .anyMatch(frame -> frame.getClassName().startsWith("xdev.niodev.")))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  /**
   * Halts this JVM when the receiver thread ends unexpectedly. With the cluster device every rank
   * has a connection to every other. When one closes, the device silently ends its receiver thread,
   * and the rank would wait for its next message for ever. Halting instead makes a failure of any
   * rank end the whole job.
   */
  private void haltWhenItEnds(Thread receiver) {
    Thread watchdog =
        new Thread(
            () -> {
              try {
                receiver.join();
                Thread.sleep(finalizing ? FINALIZE_TIMEOUT_MILLIS : 0);
              } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
              }
              if (!finalized) {
                Runtime.getRuntime().halt(RunFailedException.EXIT_STATUS);
              }
            },
            "mpj-watchdog");
    watchdog.setDaemon(true);
    watchdog.start();
  }

  boolean isMulticore() {
    return device.equals("smpdev");
  }

  Communicator.Library description() {
    CodeSource jar = mpi.getProtectionDomain().getCodeSource();
    String path = jar == null || jar.getLocation() == null ? "" : jar.getLocation().getPath();
    return new Communicator.Library(path, "MPJ Express, " + device);
  }

  private Object constant(String name) throws ReflectiveOperationException {
    return mpi.getField(name).get(null);
  }

  Object operation(Reduction reduction) {
    return Objects.requireNonNull(operations.get(reduction));
  }

  /** Calls a method of {@code MPI.COMM_WORLD}; none of those used here is overloaded. */
  Object call(String name, Object... arguments) {
    return invoke(Objects.requireNonNull(worldMethods.get(name)), world, arguments);
  }

  /** Waits for the requests, and clears the list. */
  void awaitAll(List<Object> requests) {
    requests.forEach(request -> invoke(waitFor, request));
    requests.clear();
  }

  void finalizeMpj() {
    try {
      finalizing = true;
      invoke(mpi.getMethod("Finalize"), null);
      finalized = true;
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Object invoke(Method method, @Nullable Object target, Object... arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (IllegalAccessException | InvocationTargetException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw new RunFailedException("MPJ Express failed in " + method.getName() + ": " + cause, e);
    }
  }
}
