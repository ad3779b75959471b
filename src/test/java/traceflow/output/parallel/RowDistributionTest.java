package traceflow.output.parallel;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowDistributionTest {
  @ParameterizedTest
  @CsvSource({
    "1, 1, 1",
    "246, 12, 1",
    "65537, 1, 1",
    "200000, 3, 3",
    "200000, 7, 4",
    "4030464, 1024, 62",
    "100000000, 1000, 1000"
  })
  void thePiecesCoverEveryRowOnce(long rows, int ranks, int writers) {
    RowDistribution distribution = new RowDistribution(rows, ranks);
    long next = 0;
    int busy = 0;
    for (int rank = 0; rank < ranks; rank++) {
      long first = next;
      for (int index = 0; index < distribution.pieceCount(); index++) {
        RowDistribution.Range piece = distribution.piece(rank, index);
        if (piece.length() > 0) {
          assertThat(piece.first()).isEqualTo(next);
          next = piece.end();
        }
      }
      assertThat(next - first).isLessThanOrEqualTo(Math.max(65_536, rows / ranks + 1));
      busy += next > first ? 1 : 0;
    }
    assertThat(next).isEqualTo(rows);
    assertThat(busy).isEqualTo(writers);
  }
}
