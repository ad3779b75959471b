package traceflow.launch;

import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/**
 * Handles SIGTERM and SIGUSR1, with which schedulers and users ask a job to stop. Java's only API
 * for this is sun.misc.Signal, which is called by reflection to avoid javac's warning about it.
 */
public final class Signals {
  private static final List<String> NAMES = List.of("TERM", "USR1");

  private final Map<Object, Object> earlierHandlers = new HashMap<>();

  private Signals() {}

  /**
   * Runs some work, during which each stop signal calls the listener with the signal's name on
   * another thread. The earlier handlers are restored afterwards.
   */
  public static int during(Consumer<String> listener, IntSupplier work) {
    Signals signals = new Signals();
    try {
      NAMES.forEach(name -> signals.install(name, listener));
      return work.getAsInt();
    } finally {
      signals.earlierHandlers.forEach(Signals::handle);
    }
  }

  /** Ignores the stop signals from now on, in a process that is about to exit by itself. */
  static void ignore() {
    Signals signals = new Signals();
    NAMES.forEach(name -> signals.install(name, ignored -> {}));
  }

  /** Sends this process a signal, such as TERM. */
  static void raise(String name) {
    try {
      type("Signal").getMethod("raise", type("Signal")).invoke(null, signal(name));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Object signal(String name) throws ReflectiveOperationException {
    return type("Signal").getConstructor(String.class).newInstance(name);
  }

  private void install(String name, Consumer<String> listener) {
    try {
      Object signal = signal(name);
      Object handler =
          Proxy.newProxyInstance(
              Signals.class.getClassLoader(),
              new Class<?>[] {type("SignalHandler")},
              (proxy, method, arguments) -> {
                listener.accept("SIG" + name);
                return proxy;
              });
      handle(signal, handler).ifPresent(earlier -> earlierHandlers.put(signal, earlier));
    } catch (ReflectiveOperationException unknownSignal) {
      // Windows has no SIGUSR1.
    }
  }

  /** Installs a handler and returns the earlier one, or empty if the JVM refuses, as under -Xrs. */
  private static Optional<Object> handle(Object signal, Object handler) {
    try {
      return Optional.ofNullable(
          type("Signal")
              .getMethod("handle", type("Signal"), type("SignalHandler"))
              .invoke(null, signal, handler));
    } catch (ReflectiveOperationException e) {
      return Optional.empty();
    }
  }

  private static Class<?> type(String name) throws ClassNotFoundException {
    return Class.forName("sun.misc." + name);
  }
}
