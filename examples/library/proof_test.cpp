// PFDavg of one proof-tested valve, from a net built in code.
#include <petrisk/petrisk.h>

#include <iostream>

int main() {
  petrisk::Net net("10 years");
  net.parameter("lambda_du", "2e-6 /h").parameter("tau", "1 year");
  net.place("working", "1").place("failed");
  net.transition("failure").input("working").output("failed").rate("lambda_du");
  net.transition("proof_test").input("failed").output("working").every("tau");
  net.measure("pfd_avg").average("failed > 0");

  try {
    for (const char* tau : {"1 year", "2 years"}) {
      petrisk::Options options;
      options.precision = 0.01;
      options.set["tau"] = tau;
      const petrisk::Results results = petrisk::run(net, options);
      const petrisk::Estimate pfd = results.points[0].measures.at("pfd_avg");
      std::cout << "tested every " << tau << ": PFDavg " << pfd.mean << ", standard error "
                << pfd.standard_error << '\n';
      for (const std::string& warning : results.warnings) std::cerr << warning << '\n';
    }
  } catch (const petrisk::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
