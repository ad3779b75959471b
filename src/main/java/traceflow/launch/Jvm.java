package traceflow.launch;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Builds the command line of a child JVM with the same Java and options as this one. */
final class Jvm {
  /** The percentage of a node's memory that all heaps on it may take together. */
  private static final double HEAP_PERCENT = 80;

  private Jvm() {}

  /**
   * Returns the command. It inherits this JVM's options, and an explicit -Xmx among them overrides
   * the heap size that is set here.
   *
   * @param perNode the number of such JVMs on one node
   * @param threads the ranks that each runs
   */
  static List<String> command(
      int perNode, int threads, List<String> options, String classPath, String main) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.add(String.format(Locale.ROOT, "-XX:MaxRAMPercentage=%.3f", HEAP_PERCENT / perNode));
    if (threads == 1 && perNode >= Runtime.getRuntime().availableProcessors()) {
      // Without a spare core, background JIT compilation makes ranks wait for each other; -Xbatch
      // compiles in the foreground. Threads share their code, so there it would stall them all.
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
