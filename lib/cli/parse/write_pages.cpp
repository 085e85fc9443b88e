// write_pages MAN_PAGE COMPLETION: writes the man page and bash's completion from the program's options, for the build.
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fstream>
#include <iostream>

#include "command_options.hpp"

namespace plcp_em::cli {
namespace {

std::vector<const CLI::App*> commands_of(const CLI::App& app) {
    return app.get_subcommands([](const CLI::App*) { return true; });
}

/// Those that `--help` shows.
std::vector<const CLI::Option*> options_of(const CLI::App& command) {
    return command.get_options([](const CLI::Option* option) { return !option->get_group().empty(); });
}

std::vector<std::string> names_of(const CLI::Option& option) {
    std::vector<std::string> names;
    for (const std::string& name : option.get_snames()) names.push_back("-" + name);
    for (const std::string& name : option.get_lnames()) names.push_back("--" + name);
    return names;
}

std::string joined(const std::vector<std::string>& words, const std::string& between) {
    std::string all;
    for (const std::string& word : words) all += (all.empty() ? "" : between) + word;
    return all;
}

std::string roff(const std::string& text) {
    std::string line = "\\&";
    for (const char c : text) line += c == '-' ? "\\-" : c == '\\' ? "\\e" : std::string(1, c == '\n' ? ' ' : c);
    return line;
}

void write_command(std::ostream& out, const CLI::App& command) {
    out << ".SS plcp\\-em " << command.get_name() << '\n'
        << roff(command.get_description() + ". " + command.get_footer()) << '\n';
    for (const CLI::Option* option : options_of(command)) {
        if (option == command.get_help_ptr()) continue;
        const std::string name = option->get_positional() ? option->get_name(true) : joined(names_of(*option), ", ");
        out << ".TP\n\\fB" << roff(name) << "\\fP \\fI"
            << roff(option->get_type_size() == 0 ? "" : option->get_type_name()) << "\\fP\n"
            << roff((option->get_required() ? "Required. " : "") + option->get_description()) << '\n';
    }
}

void write_man_page(std::ostream& out, const CLI::App& app) {
    out << ".TH PLCP\\-EM 1 \"\" \"plcp\\-em " PLCP_EM_PROGRAM_VERSION "\"\n.ad l\n.nh\n"
        << ".SH NAME\nplcp\\-em \\- suffix, LCP and PLCP arrays in external memory\n"
        << ".SH SYNOPSIS\n\\fBplcp\\-em\\fP \\fICOMMAND\\fP [\\fIOPTION\\fP...] [\\fIFILE\\fP...]\n"
        << ".SH DESCRIPTION\n"
        << roff(app.get_description() + " Defaults stand in square brackets.") << '\n';
    std::istringstream footer(app.get_footer());
    for (std::string line; std::getline(footer, line);) out << ".PP\n" << roff(line) << '\n';
    for (const CLI::App* command : commands_of(app))
        out << ".TP\n.B " << command->get_name() << '\n' << roff(command->get_description()) << '\n';
    out << ".SH COMMANDS\n";
    for (const CLI::App* command : commands_of(app)) write_command(out, *command);
    out << ".SH SEE ALSO\nThe manual, from \\fIshare/doc/plcp\\-em/README.md\\fP on.\n";
}

/// The arguments of `compgen` for an option's value. Its choices stand in the value's name, as "any|earlier", or for a
/// NAME in its help, as "Words: cached, advised or direct [default]".
std::string completion_of(const CLI::Option& option) {
    std::string type = option.get_type_name(), help = option.get_description();
    if (type == "DIR") return "-d";
    if (type == "FILE" || type == "LIST" || type == "PREFIX") return "-f";
    help = help.substr(0, help.find('['));
    if (type == "NAME" && help.find(',') != std::string::npos) {
        type = help.substr(help.find(':') + 1);
    } else if (type.find('|') == std::string::npos) {
        type.clear();
    }
    std::replace_if(
        type.begin(), type.end(), [](char c) { return c == '|' || c == ','; }, ' ');
    std::vector<std::string> choices;
    std::istringstream words(type);
    for (std::string word; words >> word;) {
        if (word != "or") choices.push_back(word);
    }
    return "-W '" + joined(choices, " ") + "'";
}

void write_completion(std::ostream& out, const CLI::App& app) {
    std::vector<std::string> first_words{"--help", "--version"};
    out << "# bash completion for plcp-em, generated from its options.\n_plcp_em() {\n"
        << "  local word=$2 before=$3 how=(-f)\n  case ${COMP_WORDS[1]} in\n";
    for (const CLI::App* command : commands_of(app)) {
        first_words.push_back(command->get_name());
        std::vector<std::string> all;
        out << "    " << command->get_name() << ")\n      case $before in\n";
        for (const CLI::Option* option : options_of(*command)) {
            const std::vector<std::string> names = names_of(*option);
            all.insert(all.end(), names.begin(), names.end());
            if (!names.empty() && option->get_type_size() != 0)
                out << "        " << joined(names, "|") << ") how=(" << completion_of(*option) << ") ;;\n";
        }
        out << "        *) [[ $word != -* ]] || how=(-W '" << joined(all, " ") << "') ;;\n      esac ;;\n";
    }
    out << "  esac\n  ((COMP_CWORD > 1)) || how=(-W '" << joined(first_words, " ") << "')\n"
        << "  mapfile -t COMPREPLY < <(compgen \"${how[@]}\" -- \"$word\")\n"
        << "  [[ ${how[0]} == -W ]] || compopt -o filenames 2>/dev/null || true\n}\ncomplete -F _plcp_em plcp-em\n";
}

void write_pages(const std::vector<std::string>& paths) {
    CLI::App app;
    const std::vector<request> requests = add_commands(app);
    std::ofstream man_page(paths.at(0)), completion(paths.at(1));
    write_man_page(man_page, app);
    write_completion(completion, app);
    if (!man_page.flush() || !completion.flush()) throw std::runtime_error("cannot write " + joined(paths, " and "));
}

}  // namespace
}  // namespace plcp_em::cli

int main(int count, char** arguments) {
    try {
        plcp_em::cli::write_pages({arguments + 1, arguments + count});
        return 0;
    } catch (const std::exception& failure) {
        std::cerr << "write_pages: " << failure.what() << '\n';
        return 1;
    }
}
