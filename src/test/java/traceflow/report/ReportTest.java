package traceflow.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.Gson;
import com.google.gson.reflect.TypeToken;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.failure.RunFailedException;
import traceflow.model.CoefficientModel;
import traceflow.output.folder.ResultFolder;
import traceflow.output.text.Json;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** The page, in a real browser. */
class ReportTest {
  @TempDir private Path folder;

  /** Opens the report in the browser, and returns what visitor.js finds on the page. */
  private Map<String, Object> visit(Path page) throws IOException {
    Optionals.requireCommand("chromium", "chromium");
    String visitor = Files.readString(Path.of("src/test/resources/traceflow/report/visitor.js"));
    Path visited =
        Files.writeString(
            folder.resolve("visited.html"),
            Files.readString(page) + "<script>{" + visitor + "}</script>");
    Command browser =
        Command.run(
            "chromium",
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--user-data-dir=" + folder.resolve("profile"),
            "--enable-logging=stderr",
            "--dump-dom",
            visited.toUri().toString());
    assertThat(browser.err()).doesNotContain("CONSOLE");
    Matcher seen = Pattern.compile("<title>seen:(.*?)</title>").matcher(browser.output());
    assertThat(seen.find()).isTrue();
    Map<String, Object> found =
        new Gson()
            .fromJson(
                URLDecoder.decode(seen.group(1), StandardCharsets.UTF_8),
                new TypeToken<Map<String, Object>>() {});
    assertThat(found).containsEntry("images", 0.0).containsEntry("requests", 0.0);
    return found;
  }

  @Test
  void itShowsTheFieldOverTimeAndThePartition() throws IOException {
    Map<String, Object> seen =
        visit(Cases.run(Cases.mcWhorter().ranks(3), folder).folder().resolve("report.html"));
    // The scale's green rises from 20 to 232: at first all is dry, and in the end the inlet at the
    // bottom is wet.
    assertThat(seen)
        .containsEntry("first", List.of(20.0, 20.0))
        .containsEntry("time", "0 h")
        .containsEntry("rankColours", 3.0)
        .containsEntry("status", "finished");
    List<?> last = (List<?>) seen.get("last");
    assertThat((Double) last.get(0)).isGreaterThan(220);
    assertThat(last.get(1)).isEqualTo(20.0);
    assertThat(seen.get("charts").toString())
        .contains(
            "Mass of the wetting phase",
            "Mass unaccounted for, relative, in units of 1e-1",
            "Step, s",
            "Linear iterations");
    assertThat(seen.get("stages").toString()).contains("assembly", "solve");
  }

  @Test
  void itShowsSlicesWellsAndProbesAndKeepsNamesText() throws IOException {
    String name = "</script><img src=x onerror=alert(1)> {{data}} $1 &amp;";
    Simulation field =
        Cases.with(Simulation.load(Path.of("examples/five-spot.toml")), "mesh.box.cells=[5, 5, 2]")
            .set("probes.'" + name + "'.at", "[60, 60, 8]")
            .set(
                "wells.'<b>P5'",
                "{ from = [125, 5, 0], to = [125, 5, 16], radius = 0.1, pressure = 1.9e7 }");
    Map<String, Object> seen =
        visit(field.run(folder.resolve("<img src=x>")).folder().resolve("report.html"));
    assertThat(seen).containsEntry("slices", 3.0);
    assertThat(seen.get("labels").toString()).contains(name, "<b>P5", "INJ");
    assertThat(seen.get("charts").toString())
        .contains(
            "Pressure, bar", "saturation", "Mass unaccounted for, relative, in units of 1e-1");
  }

  @Test
  @Slow
  void itShowsADecksTotalsInItsUnitsAndDates() throws IOException {
    Map<String, Object> seen =
        visit(
            Cases.run(Simulation.load(Path.of("examples/faulted.DATA")), folder)
                .folder()
                .resolve("report.html"));
    assertThat(seen).containsEntry("time", "2025-01-01").containsEntry("slices", 3.0);
    assertThat(seen.get("charts").toString())
        .contains("Oil in place, SM3", "BHP, BARSA", "Water cut")
        .doesNotContain("WOPT");
  }

  @Test
  @Slow
  void itDrawsFracturesWithTheirOwnValues() throws IOException {
    Simulation fractured =
        Cases.with(
            Simulation.load(Path.of("examples/fractured.toml")),
            "mesh.box.cells=[5, 5]",
            "time.end=1");
    Path results = Cases.run(fractured, folder).folder();
    assertThat(visit(results.resolve("report.html"))).containsEntry("status", "finished");
    Map<?, ?> view =
        (Map<?, ?>) ((List<?>) Json.read(results.resolve("views.json")).get("views")).get(0);
    assertThat((List<?>) view.get("cells"))
        .hasSize(25 + (int) Result.open(results).figure("fracture_segments"));
  }

  @Test
  void itShowsEachComponentsBalance() throws IOException {
    Simulation flood =
        Simulation.load(Path.of("examples/compositional/2010-3.toml"))
            .set("mesh.box.cells", "[5, 5]")
            .set("regions.'<img src=x>:a'.where", "x < 20");
    assertThat(
            visit(Cases.run(flood, folder).folder().resolve("report.html"))
                .get("charts")
                .toString())
        .contains(
            "Rate as a gas",
            "C1 in <img src=x>:a, kg",
            "Moles of C1",
            "Moles of C3",
            "Mass unaccounted for, relative, in units of 1e-1")
        .doesNotContain("inflow");
  }

  @Test
  void itShowsARunThatIsStillGoingAndOneThatFailed() throws IOException {
    Path results = folder.resolve("results");
    CoefficientModel heat =
        new CoefficientModel() {
          @Override
          public List<String> unknowns() {
            return List.of("heat");
          }

          @Override
          public void initial(double[] point, double[] z) {
            z[0] = point[0];
          }

          @Override
          public void coefficients(double[] point, double time, double[] z, Coefficients c) {
            if (time > 8 && !Files.exists(folder.resolve("early.html"))) {
              Report.write(new ResultFolder(results), folder.resolve("early.html"));
            }
            c.storage(0, 0, 1);
            c.diffusion(0, 0, time > 9 ? Double.NaN : 0.01);
          }
        };
    assertThatThrownBy(
            () ->
                Simulation.parse("mesh.box = { size = [1], cells = [10] }\ntime.end = 10")
                    .model(heat)
                    .run(results))
        .isInstanceOf(RunFailedException.class);
    assertThat(visit(folder.resolve("early.html")).get("status").toString()).startsWith("running");
    assertThat(visit(results.resolve("report.html")).get("status").toString())
        .startsWith("failed: the step collapsed");
  }

  @Test
  void itsSizeIsBounded() throws IOException {
    Result large =
        Cases.run(
            Simulation.parse(
                """
        mesh.box = { size = [1, 1], cells = [220, 220], shape = "quadrilateral" }
        unknowns.u = { initial = "noise(99 * x, 99 * y, 0, 1)", diffusion = 1e-9 }
        time = { end = 1, step = 1 }
        """),
            folder);
    for (int copy = 2; copy < 200; copy++) {
      Files.createLink(
          large.folder().resolve(ResultFolder.snapshot(copy)),
          large.folder().resolve(ResultFolder.snapshot(1)));
    }
    Path history = large.folder().resolve(ResultFolder.HISTORY);
    Files.writeString(
        history,
        (Files.readAllLines(history).get(2) + "\n").repeat(100_000),
        StandardOpenOption.APPEND);
    Report.write(new ResultFolder(large.folder()), folder.resolve("large.html"));
    assertThat(Files.size(folder.resolve("large.html"))).isBetween(1_000_000L, 5_000_000L);
  }
}
