//! The public library: thin, opaque wrappers, so that everything behind them may change.

use std::fmt;
use std::time::Duration;

use anstream::adapter::strip_str;

use crate::certificate::{self, Scope, Verified, VerifyError};
use crate::model::{self, Verdict};
use crate::number::rational::decimal;
use crate::report::{html, text};
use crate::search::{self, plan::Settings};

/// Why there is no result. Its `Display` names the place and the cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is malformed, past a limit, or not what the call needs.
    Input,
    /// A certificate states something that its witnesses do not prove.
    Rejected,
}

impl Error {
    fn new(kind: ErrorKind, message: impl AsRef<str>) -> Self {
        Self { kind, message: crate::case::shown(message.as_ref()) }
    }

    fn input(message: impl AsRef<str>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Settings of the integrator. The default needs no tuning.
///
/// ```
/// let mut options = lvcert::Options::default();
/// options.precision = Some(256);
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Bits of precision, from 53 to 1024; doubles if `None`. Outside that range an enclosure stops at its start.
    pub precision: Option<u32>,
    /// After this long an enclosure stops, and keeps the part proved so far. A hard box may use all of it.
    pub time_budget: Option<Duration>,
}

/// A model, with its start, its horizon and its claims.
#[derive(Debug, Clone)]
pub struct Case(model::Case);

impl Case {
    /// Reads the text of a case file. Numbers are read exactly.
    ///
    /// # Errors
    ///
    /// If the text is no valid case. The message shows the line.
    ///
    /// ```
    /// let error = lvcert::Case::from_toml("[model]\nkind = \"glw\"").unwrap_err();
    /// assert!(error.to_string().contains("did you mean `glv`?"));
    /// ```
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        let text = crate::case::tidy(text.to_owned()).map_err(Error::input)?;
        let plain = |diagnostic: String| Error { kind: ErrorKind::Input, message: strip_str(&diagnostic).to_string() };
        crate::case::from_toml("case", &text).map(Self).map_err(plain)
    }

    /// Decides the claims, or every theorem that fits if there are none, and encloses the flow if the case asks.
    pub fn check(&self, options: &Options) -> Certificate {
        self.certify(Scope::Claims, options)
    }

    /// Encloses the flow, and decides no claim.
    ///
    /// # Errors
    ///
    /// If the case has no `[enclose]` table. An enclosure that stops early is no error: see [`Enclosure::stopped`].
    ///
    /// ```
    /// let case = lvcert::Case::from_toml(
    ///     r#"
    ///     model = { kind = "ode", variables = ["x"], equations = ["x"] }
    ///     initial = { state = [1] }
    ///     enclose = { until = 1 }
    ///     "#,
    /// )?;
    /// let certificate = case.enclose(&lvcert::Options::default())?;
    /// let enclosure = certificate.enclosure().unwrap();
    /// assert_eq!((enclosure.reached().as_str(), enclosure.stopped()), ("1", None));
    /// let (low, high) = &enclosure.bounds()[0];
    /// assert!(low.starts_with("2.718281828") && high.starts_with("2.718281828"));
    /// # Ok::<(), lvcert::Error>(())
    /// ```
    pub fn enclose(&self, options: &Options) -> Result<Certificate, Error> {
        let missing = || Error::input("the case asks for no enclosure; add [enclose] with `until`");
        self.0.until.as_ref().map(|_| self.certify(Scope::Enclosure, options)).ok_or_else(missing)
    }

    fn certify(&self, scope: Scope, options: &Options) -> Certificate {
        let settings = Settings { precision: options.precision, budget: options.time_budget, ..Settings::default() };
        Certificate { inner: search::certify(&self.0, scope, &settings), case: self.0.clone() }
    }
}

/// Verdicts that the checker has accepted, with their case and witnesses.
#[derive(Debug, Clone)]
pub struct Certificate {
    case: model::Case,
    inner: certificate::Certificate,
}

impl Certificate {
    /// The decided claims, in the order of the case.
    pub fn claims(&self) -> impl ExactSizeIterator<Item = Claim<'_>> {
        self.inner.claims().iter().map(Claim)
    }

    /// The enclosure of the flow, if the case asks for one.
    pub fn enclosure(&self) -> Option<Enclosure<'_>> {
        self.inner.enclosure().map(Enclosure)
    }

    /// The certificate as one line of JSON, which [`verify`] and `lvcert verify` read.
    pub fn to_json(&self) -> String {
        self.inner.to_json()
    }

    /// The report as plain text. Its wording may change between releases.
    pub fn to_text(&self) -> String {
        strip_str(&text::report(&self.case, &self.inner)).to_string()
    }

    /// The report as one self-contained web page.
    pub fn to_html(&self) -> String {
        html::page(&self.case, &self.inner)
    }
}

/// One claim of a [`Certificate`].
#[derive(Debug, Clone, Copy)]
pub struct Claim<'a>(&'a certificate::Record);

impl<'a> Claim<'a> {
    /// The theorem's id, or the one that the case gives.
    pub fn id(&self) -> &'a str {
        &self.0.claim.id
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        self.0.finding().verdict()
    }

    /// What was established, or why nothing was, in a sentence. Its wording may change between releases.
    pub fn summary(&self) -> &'a str {
        self.0.finding().summary()
    }

    /// The names of the species that are proved to die out.
    pub fn extinct(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.0.finding().extinction().iter().map(|extinction| extinction.species.as_str())
    }
}

/// Bounds on every solution from the initial box. Numbers are decimals or fractions, exact as written.
#[derive(Debug, Clone, Copy)]
pub struct Enclosure<'a>(&'a certificate::Enclosure);

impl<'a> Enclosure<'a> {
    /// The time up to which the solutions are enclosed.
    pub fn reached(&self) -> String {
        decimal(self.0.pipe().reached())
    }

    /// Why the final time was not reached, if it was not.
    pub fn stopped(&self) -> Option<&'a str> {
        self.0.stopped()
    }

    /// The lower and upper bound of each variable at the time reached.
    pub fn bounds(&self) -> Vec<(String, String)> {
        self.0.end().iter().map(|side| (decimal(side.lo()), decimal(side.hi()))).collect()
    }
}

/// Re-checks one certificate from its own case and witnesses, with no search.
///
/// Acceptance means that what it states is so. That may be `undecided`: look at [`Certificate::claims`].
///
/// # Errors
///
/// [`ErrorKind::Rejected`] if it states anything that its witnesses do not prove, and [`ErrorKind::Input`] if the
/// text is not one certificate of a case.
///
/// ```
/// let case = lvcert::Case::from_toml(
///     r#"
///     model = { kind = "competitive", growth = [1, 2], competition = [[1, 1], [1, 1]] }
///     claim = [{ theorem = "zeeman-2.1" }]
///     "#,
/// )?;
/// let forged = case.check(&Default::default()).to_json().replace("inapplicable", "proved");
/// assert_eq!(lvcert::verify(&forged).unwrap_err().kind(), lvcert::ErrorKind::Rejected);
/// # Ok::<(), lvcert::Error>(())
/// ```
pub fn verify(json: &str) -> Result<Certificate, Error> {
    let text = crate::case::tidy(json.to_owned()).map_err(Error::input)?;
    let documents = certificate::documents(&text).map_err(Error::input)?;
    let [document] = <[_; 1]>::try_from(documents).map_err(|_| Error::input("give one certificate at a time"))?;
    match certificate::verify(document) {
        Ok(Verified::Case(case, inner)) => Ok(Certificate { case: *case, inner: *inner }),
        Ok(Verified::Map(..)) => Err(Error::input("this is a map, which only `lvcert verify` reports on")),
        Err(VerifyError::Unreadable(cause)) => Err(Error::input(cause)),
        Err(VerifyError::Rejected(cause)) => Err(Error::new(ErrorKind::Rejected, cause)),
    }
}
