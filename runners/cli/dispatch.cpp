#include <CLI/CLI.hpp>
#include <algorithm>

#include "runners/cli/command.h"
#include "runners/version.h"

namespace petrisk::cli {
namespace {

void declare(CLI::App& app, const Command& command) {
  CLI::App* parser = app.add_subcommand(command.name, command.summary);
  parser->footer(command.details)->allow_extras();
  for (const Flag& flag : command.flags) {
    const bool operand = !flag.name.starts_with('-');
    if (!operand && flag.value.empty()) {
      parser->add_flag(flag.name)->description(flag.help)->disable_flag_override();
      continue;
    }
    CLI::Option* option = parser->add_option(flag.name)->description(flag.help);
    option->type_name(flag.value)->required(operand);
    if (flag.repeats) option->take_all();
    if (flag.repeats && operand) option->expected(1, -1)->allow_extra_args();
  }
}

Arguments arguments_of(const CLI::App& parser, const Command& command) {
  std::map<std::string, std::vector<std::string>> given;
  std::vector<std::string> names;
  for (const Flag& flag : command.flags) {
    if (flag.name.starts_with('-')) names.push_back(flag.name);
    const CLI::Option* option = parser.get_option(flag.name);
    if (option->count() == 0) continue;
    const bool is_switch = flag.name.starts_with('-') && flag.value.empty();
    if (option->count() > 1 && !flag.repeats && !is_switch) {
      throw nets::InputError({flag.name}, "is given twice; keep one");
    }
    given[flag.name] = is_switch ? std::vector<std::string>{""} : option->results();
  }
  for (const std::string& extra : parser.remaining()) {
    if (extra == "--") continue;
    const std::string hint = extra.starts_with('-') ? nets::suggestion(extra, names)
                                                    : "; quote a value that holds spaces";
    throw nets::InputError({}, "'" + command.name + "' does not take '" + extra + "'" += hint);
  }
  return Arguments(std::move(given));
}

}  // namespace

int dispatch(const std::vector<Command>& commands, int argc, char** argv) {
  CLI::App app("Monte Carlo simulation of stochastic Petri nets and safety systems.", "petrisk");
  app.set_version_flag("--version", std::string("petrisk ") + runners::version());
  app.footer("'petrisk COMMAND --help' lists a command's flags.");
  app.require_subcommand(1);
  std::vector<std::string> names;
  for (const Command& command : commands) {
    declare(app, command);
    names.push_back(command.name);
  }
  if (argc < 2) throw nets::InputError({}, "name a command\n" + app.help());
  const std::string word = argv[1];
  const auto command = std::ranges::find(commands, word, &Command::name);
  if (command == commands.end() && !word.starts_with('-')) {
    throw nets::InputError({}, "unknown command '" + word + "'" + nets::suggestion(word, names));
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    if (command != commands.end()) {
      throw nets::InputError({}, error.what() + ("; see 'petrisk " + word + " --help'"));
    }
  }
  if (command == commands.end()) {
    throw nets::InputError({}, "a command must come before '" + word + "'; see 'petrisk --help'");
  }
  return command->run(arguments_of(*app.get_subcommand(word), *command));
}

}  // namespace petrisk::cli
