// plcp-em, the program. docs/program.md is its manual.
#include <new>

#include "commands.hpp"
#include "flags.hpp"
#include "job_log.hpp"
#include "process.hpp"
#include "progress_bar.hpp"
#include "summary.hpp"

namespace plcp_em::cli {
namespace {

enum exit_code { success = 0, other_failure = 1, bad_usage = 2, bad_input = 3, io_failure = 4, out_of_time = 75 };

void print_warning(const std::string& warning) {
    print_aside("plcp-em: warning: " + with_flags(warning) + "\n");
}

verdict run_job(const request& asked, text_summary& text, corpus_summary& corpus) {
    std::optional<progress_bar> bar;
    std::optional<job_log> log;
    if (!asked.quiet && progress_bar::can_be_shown()) bar.emplace();
    if (!asked.quiet && !bar) log.emplace(job_log::clock::now());
    options settings = asked.settings;
    settings.on_progress = [&](const progress& now) {
        if (bar) bar->show(now);
        if (log) print_aside(log->line_for(now, job_log::clock::now()).value_or(""));
        return !stop_requested();
    };
    settings.on_warning = [&](const std::string& warning) {
        if (bar) bar->wipe();
        print_warning(warning);
    };
    settings.on_advice = [&](const std::string& advice) {
        if (bar) bar->wipe();
        if (!asked.quiet) print_aside("plcp-em: note: " + with_flags(advice) + "\n");
    };
    settings.on_resume = [&] { settings.on_advice("going on from the checkpoint in " + settings.checkpoint_dir); };
    settings.on_text_file = [&](const file_report& file) { text.add(file); };
    return run_command(asked, settings, corpus);
}

/// Sets `way_on` to what a user whose job fails can do.
void run(int argc, const char* const* argv, std::string& way_on) {
    prepare_process();
    std::optional<request> asked = parse_arguments(argc, argv);
    if (!asked) return;
    asked->settings.on_warning = print_warning;
    if (only_prints(*asked)) return print_file(*asked);
    catch_stop_signals();
    if (const std::string& dir = asked->settings.checkpoint_dir; !dir.empty())
        way_on = "\nplcp-em: the work that is saved stays in " + dir + "; run the same command again to go on";
    text_summary text;
    corpus_summary corpus;
    const verdict done = run_job(*asked, text, corpus);
    asked->action == command::dedup ? print_summary(*asked, done, corpus) : print_summary(*asked, done, text);
}

exit_code fail(exit_code code, const std::string& message, const std::string& way_on) {
    // Ctrl-C stops the writer of a pipe too, and what that does to the input is no news.
    const std::string cause = stop_requested() ? "interrupted" : with_flags(message);
    print_aside("plcp-em: " + cause + (stop_requested() || code == io_failure || code == out_of_time ? way_on : "") +
                "\n");
    obey_stop_signal();
    return code;
}

exit_code run_and_report(int argc, const char* const* argv) {
    std::string way_on;
    try {
        run(argc, argv, way_on);
        return success;
    } catch (const usage_error& mistake) {
        return fail(bad_usage, mistake.what() + std::string("\nRun with --help for the options."), way_on);
    } catch (const time_limit_error& stop) {
        return fail(out_of_time, stop.what(), way_on);
    } catch (const budget_error& mistake) {
        return fail(bad_usage, mistake.what(), way_on);
    } catch (const input_error& failure) {
        return fail(bad_input, failure.what(), way_on);
    } catch (const io_error& failure) {
        return fail(io_failure, failure.what(), way_on);
    } catch (const std::bad_alloc&) {
        return fail(other_failure, "out of memory; lower --mem, or raise the limit (ulimit -v)", way_on);
    } catch (const std::exception& failure) {
        return fail(other_failure, failure.what(), way_on);
    }
}

}  // namespace
}  // namespace plcp_em::cli

int main(int argc, char** argv) {
    return plcp_em::cli::run_and_report(argc, argv);
}
