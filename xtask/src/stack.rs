//! An upper bound on stack depth, from the compiler's frame sizes and the call graph.

use crate::library::{Library, Section, Use};
use anyhow::{Context, Result, ensure};
use object::Architecture;

/// What a call to the firmware's memcpy, multiplication and the like is taken to need.
const HELPER_FRAME: u64 = 16;

/// A chain of calls, each with the bytes that it adds.
pub type Chain<'a> = Vec<(&'a str, u64)>;

pub fn depth(chain: &Chain) -> u64 {
    chain.iter().map(|(_, bytes)| bytes).sum()
}

/// The deepest chain from each export, deepest first.
pub fn deepest_chains(library: &Library) -> Result<Vec<Chain<'_>>> {
    for table in library.reachable().iter().filter(|s| !s.is_code) {
        let is_pointer = |&(to, how): &(Option<usize>, Use)| {
            how == Use::Address && to.is_some_and(|to| library.sections[&to].is_code)
        };
        ensure!(
            !table.uses.iter().any(is_pointer),
            "{} holds function pointers, so the stack has no known bound",
            table.name
        );
    }
    let from_export = |&index: &usize| deepest(library, index, &mut Vec::new());
    let chains = library.exports.values().map(from_export);
    let mut chains = chains.collect::<Result<Vec<_>>>()?;
    chains.sort_by_key(|chain| std::cmp::Reverse(depth(chain)));
    Ok(chains)
}

fn deepest<'a>(library: &'a Library, index: usize, callers: &mut Vec<usize>) -> Result<Chain<'a>> {
    let function = &library.sections[&index];
    ensure!(
        !callers.contains(&index),
        "{} is recursive, so the stack has no known bound",
        function.name
    );
    callers.push(index);
    let (mut called, mut pointed_to, mut jumped_to) = (Vec::new(), Vec::new(), Vec::new());
    for &(to, how) in &function.uses {
        let callee = to.map(|to| &library.sections[&to]);
        let is_branch = how == Use::Interior || (to == Some(index) && how != Use::Call);
        if is_branch || callee.is_some_and(|callee| !callee.is_code) {
            continue;
        }
        let chain = match to {
            Some(to) => deepest(library, to, callers)?,
            None => vec![("(helper)", HELPER_FRAME)],
        };
        let best = match how {
            Use::TailCall if !callee.is_some_and(is_outlined) => &mut jumped_to,
            Use::Address => &mut pointed_to,
            _ => &mut called,
        };
        if depth(&chain) > depth(best) {
            *best = chain;
        }
    }
    callers.pop();

    // Any callee may be the one that calls through a pointer.
    let own = vec![(function.name.as_str(), frame(library, function)?)];
    let nested = [own, called, pointed_to].concat();
    let replaced = [vec![(function.name.as_str(), 0)], jumped_to].concat();
    Ok(std::cmp::max_by_key(replaced, nested, depth))
}

/// LLVM moves repeated instructions into such fragments. They run in their caller's frame.
fn is_outlined(function: &Section) -> bool {
    function.name.starts_with("OUTLINED_FUNCTION")
}

fn frame(library: &Library, function: &Section) -> Result<u64> {
    if is_outlined(function) {
        // The link register may be saved around the fragment, and again inside it.
        let has = |kind: Use| function.uses.iter().any(|(_, how)| *how == kind);
        return Ok(8 * (u64::from(!has(Use::TailCall)) + u64::from(has(Use::Call))));
    }
    let return_address = match library.architecture {
        Architecture::Msp430 => 2,
        _ => 0,
    };
    let frame = function.frame.map(|frame| frame + return_address);
    frame.with_context(|| format!("{} has no recorded frame size", function.name))
}
