use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;

use crate::cli::Cli;
use crate::exit::{Exit, Outcome};

/// Prints one page in roff, with a section for each subcommand.
pub(super) fn run() -> Outcome {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        // The options of the whole command are listed once, above.
        let own = subcommand.clone().mut_args(|arg| if arg.is_global_set() { arg.hide(true) } else { arg });
        let (man, mut parts) = (Man::new(own), Vec::new());
        man.render_description_section(&mut parts)?;
        man.render_synopsis_section(&mut parts)?;
        man.render_options_section(&mut parts)?;
        writeln!(page, ".SH \"POLYQ {}\"", subcommand.get_name().to_uppercase())?;
        page.write_all(
            String::from_utf8_lossy(&parts)
                .replace(".SH DESCRIPTION\n", "")
                .replace(".SH ", ".SS ")
                .as_bytes(),
        )?;
    }
    writeln!(page, ".SH EXAMPLES\n.nf")?;
    for line in super::EXAMPLES.lines().skip(1) {
        writeln!(page, "\\&{}", line.replace('-', "\\-").replace('\'', "\\(aq").replace('`', "\\(ga"))?;
    }
    writeln!(page, ".fi")?;
    io::stdout().write_all(&page)?;
    Ok(Exit::Done)
}
