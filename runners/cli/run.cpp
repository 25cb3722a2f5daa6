#include "runners/cli/common.h"

namespace petrisk::cli {

Command run_command() {
  return {"run", "Simulate a model, and estimate its measures",
          "With no limit given, runs a million histories at each point. Of several limits, the\n"
          "first that is reached counts. On one machine, the same model, seed and limits on\n"
          "histories and precision give the same bits, whatever the threads or interruptions.",
          run_flags(), [](const Arguments& arguments) {
            const runners::Record record = simulate(arguments, load_study(arguments));
            print_results(arguments, runners::results_of(record));
            return conclude(record, arguments.text("--out"));
          }};
}

}  // namespace petrisk::cli
