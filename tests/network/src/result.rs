//! The numbers of the C ABI, by name. Any other number fails the test.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Error {
    Argument,
    NotReady,
    TooSmall,
    Unsupported,
    NameCollision,
    TooMany,
    EmptyRange,
    Value,
    TableFull,
    NotFound,
    QueueFull,
    Malformed,
    Version,
    HopLimit,
    Loop,
    RateLimit,
}

impl Error {
    /// Splits a `sprig_result_t` into its value or its error.
    pub fn check(result: i16) -> Result<u16, Self> {
        Err(match result {
            0.. => return Ok(result as u16),
            -1 => Self::Argument,
            -2 => Self::NotReady,
            -3 => Self::TooSmall,
            -4 => Self::Unsupported,
            -5 => Self::NameCollision,
            -6 => Self::TooMany,
            -7 => Self::EmptyRange,
            -8 => Self::Value,
            -9 => Self::TableFull,
            -10 => Self::NotFound,
            -11 => Self::QueueFull,
            -12 => Self::Malformed,
            -13 => Self::Version,
            -14 => Self::HopLimit,
            -15 => Self::Loop,
            -16 => Self::RateLimit,
            _ => panic!("{result} is no error"),
        })
    }
}

/// The result of a call that returns SPRIG_OK or an error.
pub(crate) fn done(result: i16) -> Result<(), Error> {
    Error::check(result).map(|value| assert_eq!(value, 0))
}

/// The result of a call that returns 0 or 1.
pub(crate) fn truth(result: i16) -> bool {
    assert!(matches!(result, 0 | 1), "{result}");
    result == 1
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Pass,
    Taken,
    Deliver,
    Joined,
}

pub(crate) fn verdict(result: i16) -> Result<Verdict, Error> {
    Ok(match Error::check(result)? {
        0 => Verdict::Pass,
        1 => Verdict::Taken,
        2 => Verdict::Deliver,
        3 => Verdict::Joined,
        _ => panic!("{result} is no verdict"),
    })
}

/// What a node asks of RPL.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TreeRequest {
    Solicit,
    Repair,
}

#[derive(Clone, Copy, Debug)]
pub enum Counter {
    Dropped = 0,
    Undelivered = 1,
    Duplicate = 2,
    Rejected = 3,
    Overflow = 4,
    NoRoute = 5,
    NoAddress = 6,
    Search = 7,
    Unstamped = 8,
}
