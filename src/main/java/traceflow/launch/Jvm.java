package traceflow.launch;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The command for another JVM like this one. */
final class Jvm {
  /** The part of a node's memory that the heaps on it may take together. */
  private static final double HEAP_PERCENT = 80;

  private Jvm() {}

  /**
   * It has this JVM's options. An explicit -Xmx among them overrides the heap that is set here.
   *
   * @param perNode how many such JVMs share a node
   */
  static List<String> command(int perNode, List<String> options, String classPath, String main) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.add(String.format(Locale.ROOT, "-XX:MaxRAMPercentage=%.3f", HEAP_PERCENT / perNode));
    if (perNode >= Runtime.getRuntime().availableProcessors()) {
      // With no core to spare, compiling in the background makes the ranks wait for each other.
      command.add("-Xbatch");
    }
    command.addAll(options);
    command.addAll(List.of("-cp", classPath, main));
    return command;
  }

  static String classPath() {
    return System.getProperty("java.class.path");
  }

  static boolean runs(ProcessHandle process) {
    return process.info().command().filter(program -> program.endsWith("/java")).isPresent();
  }
}
