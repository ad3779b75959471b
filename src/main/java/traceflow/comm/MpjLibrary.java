package traceflow.comm;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;

/** MPJ Express, bound by reflection so that one jar runs with or without it. */
final class MpjLibrary {
  final Object doubleType;
  final Object intType;
  final Object longType;

  private final Class<?> mpi;
  private final Object world;
  private final Map<Reduction, Object> operations = new EnumMap<>(Reduction.class);
  private final Map<String, Method> worldMethods = new HashMap<>();
  private final Method waitFor;

  /** Joins the job that MPJ's launcher describes in the program's first three arguments. */
  MpjLibrary(String[] args) {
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

  /** Waits for the requests and forgets them. */
  void awaitAll(List<Object> requests) {
    requests.forEach(request -> invoke(waitFor, request));
    requests.clear();
  }

  void leave() {
    try {
      invoke(mpi.getMethod("Finalize"), null);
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
