package traceflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Skips a test, by name, when an optional package is missing; in CI that is a failure instead. */
public final class Optionals {
  private Optionals() {}

  public static void require(boolean present, String debianPackage) {
    String reason = "needs the optional package " + debianPackage;
    if (Boolean.getBoolean("traceflow.requireOptional")) {
      assertThat(present).as(reason).isTrue();
    }
    Assumptions.assumeTrue(present, reason);
  }

  public static void requireCommand(String command, String debianPackage) {
    String[] folders = System.getenv("PATH").split(File.pathSeparator);
    require(
        Stream.of(folders).anyMatch(folder -> Files.isExecutable(Path.of(folder, command))),
        debianPackage);
  }

  /** For tests that make hosts or disks of their own. */
  public static void requireNamespaces() {
    requireCommand("unshare", "util-linux");
    require(
        Command.run("unshare", "--net", "--mount", "true").status() == 0,
        "util-linux, run as root");
  }

  /** Returns the Python that Debian's packages install into. */
  public static String requirePythonModule(String module, String debianPackage) {
    String python = "/usr/bin/python3";
    require(
        Files.isExecutable(Path.of(python))
            && Command.run(python, "-c", "import " + module).status() == 0,
        debianPackage);
    return python;
  }
}
