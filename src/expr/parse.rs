//! Reading expressions, intervals and comparisons.

use std::ops::Range as Span;

use super::cost::surcharge;
use super::lex::{Relation, SyntaxError, Token, token_at};
use super::{Expr, Function, Leaf};
use crate::limits::{MAX_CONSTANT_BITS, MAX_EXPRESSION_BYTES, MAX_NESTING, MAX_OPERATIONS, MAX_POWER};
use crate::number::rational::{self, bits};
use crate::number::{Range, Rational, Undefined};

/// What the names in an expression mean. An `Err` is the message for the user.
pub(crate) trait Scope {
    fn lookup(&mut self, name: &str) -> Result<Expr, String>;

    /// The meaning of `der(argument)`.
    fn derivative(&mut self, _argument: &Expr) -> Result<Expr, String> {
        Err("der() can be used only in `holds` and [define]".into())
    }

    /// Told of the work that an expression costs, in operations. An `Err` ends the reading.
    fn spend(&mut self, _operations: u64) -> Result<(), String> {
        Ok(())
    }
}

/// What a string in a case file may hold.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Quantity {
    Expression(Expr),
    Interval(Range),
}

type Parsed<T> = Result<T, SyntaxError>;

/// Whether the language itself gives `name` a meaning.
pub(crate) fn is_reserved(name: &str) -> bool {
    ["t", "pi", "π", "der"].contains(&name) || Function::ALL.iter().any(|function| function.name() == name)
}

pub(crate) fn parse(text: &str, scope: &mut dyn Scope) -> Parsed<Expr> {
    let mut parser = Parser::new(text, scope)?;
    let expr = parser.sum()?;
    parser.finish(expr)
}

/// Reads an expression, `[low, high]` or `centre +- radius`.
pub(crate) fn parse_quantity(text: &str, scope: &mut dyn Scope) -> Parsed<Quantity> {
    let whole = |message: &str| SyntaxError { span: 0..text.len(), message: message.into() };
    if let Ok(value) = rational::parse(text) {
        scope.spend(surcharge(bits(&value))).map_err(|message| whole(&message))?;
        return Ok(Quantity::Expression(Expr::constant(value)));
    }
    let mut parser = Parser::new(text, scope)?;
    let rational = |expr: Expr| {
        (expr.as_rational().cloned()).ok_or_else(|| {
            whole("an interval needs two rational numbers, as in \"[0.9, 1.1]\" or \"1 +- 0.1\"; to add a negative term write `+ (-x)`")
        })
    };
    let (low, high) = if parser.take('[')? {
        let low = rational(parser.sum()?)?;
        parser.expect(',')?;
        let high = rational(parser.sum()?)?;
        parser.expect(']')?;
        (low, high)
    } else {
        let centre = parser.sum()?;
        if !parser.take('±')? {
            return parser.finish(Quantity::Expression(centre));
        }
        let (centre, radius) = (rational(centre)?, rational(parser.sum()?)?);
        (Rational::from(&centre - &radius), centre + radius)
    };
    parser.finish(())?;
    if low > high {
        return Err(whole("this interval is empty: its lower end is above its upper end"));
    }
    Ok(Quantity::Interval(Range::between(low, high)))
}

/// Reads `left RELATION right`.
pub(crate) fn parse_comparison(text: &str, scope: &mut dyn Scope) -> Parsed<(Expr, Relation, Expr)> {
    let mut parser = Parser::new(text, scope)?;
    let left = parser.sum()?;
    let Token::Relation(relation) = parser.token else {
        return Err(parser.unexpected("one of < <= == >= >"));
    };
    parser.advance()?;
    let right = parser.sum()?;
    parser.finish((left, relation, right))
}

struct Parser<'a> {
    text: &'a str,
    scope: &'a mut dyn Scope,
    token: Token<'a>,
    span: Span<usize>,
    /// Where the last token that was consumed ends.
    consumed: usize,
    /// Whether that token may be followed by a factor with no `*`, as in `2x` and `(a)(b)`.
    may_juxtapose: bool,
    nesting: u32,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, scope: &'a mut dyn Scope) -> Parsed<Self> {
        if text.len() > MAX_EXPRESSION_BYTES {
            let message = format!("an expression may be at most {MAX_EXPRESSION_BYTES} bytes long");
            return Err(SyntaxError { span: 0..text.len(), message });
        }
        let (token, span) = token_at(text, 0)?;
        Ok(Self { text, scope, token, span, consumed: 0, may_juxtapose: false, nesting: 0 })
    }

    fn advance(&mut self) -> Parsed<()> {
        self.consumed = self.span.end;
        self.may_juxtapose = matches!(self.token, Token::Number(_) | Token::Symbol(')'));
        (self.token, self.span) = token_at(self.text, self.consumed)?;
        Ok(())
    }

    fn take(&mut self, symbol: char) -> Parsed<bool> {
        let found = self.token == Token::Symbol(symbol);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, symbol: char) -> Parsed<()> {
        if self.take(symbol)? { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    fn finish<T>(&self, result: T) -> Parsed<T> {
        if self.token == Token::End { Ok(result) } else { Err(self.unexpected("an operator or the end")) }
    }

    fn unexpected(&self, wanted: &str) -> SyntaxError {
        let message = match self.token {
            Token::End => format!("the text ends where {wanted} should follow"),
            Token::Symbol(',') => {
                "unexpected comma; write decimals with a point and no separators, as in 1234.5".into()
            }
            Token::Symbol('±' | '[') => {
                "an interval cannot stand here; name it in [parameters], or to add a negative term write `+ (-x)`"
                    .into()
            }
            Token::Number(_) if self.text[..self.consumed].ends_with(|c: char| c.is_ascii_digit()) => {
                "expected an operator here; write a number with no spaces in it, as in 1234.5".into()
            }
            _ => format!("expected {wanted} here"),
        };
        SyntaxError { span: self.span.clone(), message }
    }

    /// An error about everything read since byte `start`.
    fn fault(&self, start: usize, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span: start..self.consumed.max(start), message: message.into() }
    }

    fn within_limits(&self, start: usize, expr: Expr) -> Parsed<Expr> {
        if expr.depth() > 4 * MAX_NESTING {
            return Err(self.too_deep(start));
        }
        if expr.size() > MAX_OPERATIONS {
            return Err(self.fault(start, format!("an expression may have at most {MAX_OPERATIONS} operations")));
        }
        Ok(expr)
    }

    fn too_deep(&self, start: usize) -> SyntaxError {
        self.fault(start, format!("an expression may be nested at most {MAX_NESTING} levels deep"))
    }

    /// Charges a constant that is about to be folded to `spent`, so that folding stays cheap.
    fn charge(&mut self, start: usize, spent: &mut u64, operand: &Expr) -> Parsed<()> {
        let Some(value) = operand.as_rational() else { return Ok(()) };
        *spent += bits(value);
        if *spent > MAX_CONSTANT_BITS {
            return Err(self.too_large(start));
        }
        self.spend(start, surcharge(bits(value)))
    }

    fn spend(&mut self, start: usize, operations: u64) -> Parsed<()> {
        self.scope.spend(operations).map_err(|message| self.fault(start, message))
    }

    fn too_large(&self, start: usize) -> SyntaxError {
        self.fault(start, format!("this number is too large: a constant may have at most {MAX_CONSTANT_BITS} bits"))
    }

    fn sum(&mut self) -> Parsed<Expr> {
        let start = self.span.start;
        let (mut terms, mut spent, mut negative) = (Vec::new(), 0, false);
        loop {
            let term = self.product()?;
            self.charge(start, &mut spent, &term)?;
            terms.push(if negative { -term } else { term });
            negative = self.take('-')?;
            if !negative && !self.take('+')? {
                return self.within_limits(start, Expr::sum(terms));
            }
        }
    }

    fn product(&mut self) -> Parsed<Expr> {
        let start = self.span.start;
        let (mut factors, mut spent, mut after_division) = (vec![self.signed()?], 0, false);
        self.charge(start, &mut spent, &factors[0])?;
        loop {
            let juxtaposed = self.may_juxtapose && matches!(self.token, Token::Name(_) | Token::Symbol('('));
            if juxtaposed && after_division {
                let message = "this could multiply the quotient or the divisor; write `*`, or add brackets".into();
                return Err(SyntaxError { span: self.span.clone(), message });
            }
            after_division = self.take('/')?;
            if !(after_division || juxtaposed || self.take('*')?) {
                break;
            }
            let operand = self.signed()?;
            self.charge(start, &mut spent, &operand)?;
            if after_division {
                if operand.is_zero() {
                    return Err(self.fault(start, "division by zero"));
                }
                factors = vec![self.within_limits(start, Expr::product(factors) / operand)?];
            } else {
                factors.push(operand);
            }
        }
        self.within_limits(start, Expr::product(factors))
    }

    fn signed(&mut self) -> Parsed<Expr> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.too_deep(self.span.start));
        }
        let expr = if self.take('-')? {
            -self.signed()?
        } else if self.take('+')? {
            self.signed()?
        } else {
            self.power()?
        };
        self.nesting -= 1;
        Ok(expr)
    }

    fn power(&mut self) -> Parsed<Expr> {
        let start = self.span.start;
        let base = self.atom(start)?;
        if !self.take('^')? {
            return Ok(base);
        }
        let exponent = self.signed()?;
        if self.may_juxtapose && matches!(self.token, Token::Name(_)) && self.span.start == self.consumed {
            return Err(self.fault(start, "it is unclear where this exponent ends; write `*`, or add brackets"));
        }
        let whole = match exponent.as_rational() {
            Some(value) if value.is_integer() => (value.numer().to_i32())
                .filter(|power| power.unsigned_abs() <= MAX_POWER)
                .ok_or_else(|| self.fault(start, format!("a power may be at most {MAX_POWER} in size")))?,
            Some(value) if *value == 0.5 => return self.apply(start, Function::Sqrt, base),
            _ => {
                let logarithm = (self.apply(start, Function::Ln, base))
                    .map_err(|_| self.fault(start, "a power that is not a whole number needs a positive base"))?;
                return self.apply(start, Function::Exp, exponent * logarithm);
            }
        };
        match base.as_rational().map(|base| Range::point(base).powi(whole)) {
            Some(Err(Undefined::Division)) => Err(self.fault(start, "division by zero")),
            Some(Err(_)) => Err(self.too_large(start)),
            Some(Ok(power)) => self.spend(start, surcharge(bits(power.lo()))).map(|()| Expr::constant(power.lo())),
            None => self.spend(start, whole.unsigned_abs().into()).map(|()| base.powi(whole)),
        }
    }

    fn apply(&self, start: usize, function: Function, argument: Expr) -> Parsed<Expr> {
        match (function, argument.as_rational()) {
            (Function::Ln, Some(value)) if *value <= 0 => Err(self.fault(start, "ln needs a positive argument")),
            (Function::Sqrt, Some(value)) if *value < 0 => Err(self.fault(start, "sqrt of a negative number")),
            _ => Ok(Expr::call(function, argument)),
        }
    }

    fn atom(&mut self, start: usize) -> Parsed<Expr> {
        let atom = match self.token.clone() {
            Token::Number(value) => self.advance().map(|()| Expr::constant(value)),
            Token::Name(name) => self.named(name),
            Token::Symbol('(') => self.bracketed(),
            _ => Err(self.unexpected("a number, a name or `(`")),
        }?;
        self.spend(start, 1 + surcharge(atom.as_rational().map_or(0, bits)))?;
        Ok(atom)
    }

    fn bracketed(&mut self) -> Parsed<Expr> {
        self.expect('(')?;
        let inner = self.sum()?;
        self.expect(')')?;
        Ok(inner)
    }

    fn named(&mut self, name: &str) -> Parsed<Expr> {
        let start = self.span.start;
        self.advance()?;
        let called = self.token == Token::Symbol('(');
        // The user's own names come first, so a built-in is read in another letter case only if that is free.
        let unknown = match self.scope.lookup(name) {
            Ok(meaning) if called => return self.function_of_time(start, name, meaning),
            Ok(meaning) => return self.spend(start, u64::from(meaning.size()) - 1).map(|()| meaning),
            Err(message) => message,
        };
        let lower = name.to_lowercase();
        if let Some(function) = Function::ALL.into_iter().find(|function| function.name() == lower) {
            let argument = self.bracketed()?;
            return self.apply(start, function, argument);
        }
        match lower.as_str() {
            "pi" | "π" => Ok(Expr::pi()),
            "der" if called => {
                let argument = self.bracketed()?;
                let rate = self.scope.derivative(&argument).map_err(|message| self.fault(start, message))?;
                let rate = self.within_limits(start, rate)?;
                self.spend(start, rate.size().into()).map(|()| rate)
            }
            "log" if called => {
                Err(self.fault(start, "`log` could mean base 10 or base e; write ln(x), or ln(x)/ln(10)"))
            }
            "e" => Err(self.fault(start, format!("unknown name `{name}`; for Euler's number write exp(1), or exp(x)"))),
            "nan" | "na" | "inf" | "infinity" => Err(self.fault(start, format!("`{name}` is not a finite number"))),
            _ if called => {
                Err(self.fault(start, format!("unknown function `{name}`; there are sin, cos, exp, ln, sqrt and der")))
            }
            _ => Err(self.fault(start, unknown)),
        }
    }

    /// `f(t)` names an unknown function; any other `name(...)` could be a product or a value at a time.
    fn function_of_time(&mut self, start: usize, name: &str, meaning: Expr) -> Parsed<Expr> {
        if !matches!(meaning.as_leaf(), Some(Leaf::Unknown(_))) {
            return Err(self.fault(start, format!("`{name}` is not a function; for a product write `{name}*(...)`")));
        }
        if self.bracketed()? != Expr::time() {
            return Err(self.fault(start, format!("an unknown function can be used only as `{name}(t)`")));
        }
        Ok(meaning)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Letters, expression, q};

    #[test]
    fn precedence_is_the_usual_one() {
        for (text, value) in
            [("-2^2", "-4"), ("2^3^2", "512"), ("2^-1", "1/2"), ("1-2-3", "-4"), ("8/4/2", "1"), ("1/2*4", "2")]
        {
            assert_eq!(expression(text), Expr::constant(q(value)), "{text}");
        }
    }

    #[test]
    fn everyday_spellings_mean_the_clean_one() {
        for (typed, clean) in [
            ("2x", "2*x"),
            ("2exp(t)", "2*exp(t)"),
            ("x**2 − .5", "x^2 - 1/2"),
            ("1e−3 × SIN(Pi)", "0.001*sin(pi)"),
            ("(t+1)(t+2)", "(t+1)*(t+2)"),
            ("3x^2", "3*x^2"),
            ("f(t)", "f"),
            ("x^0.5", "sqrt(x)"),
        ] {
            assert_eq!(expression(typed), expression(clean), "{typed}");
        }
    }

    #[test]
    fn intervals_have_three_spellings() {
        for text in ["[0.9, 1.1]", "1 +- 0.1", "1±1/10"] {
            let expected = Quantity::Interval(Range::between(q("0.9"), q("1.1")));
            assert_eq!(parse_quantity(text, &mut Letters), Ok(expected));
        }
    }

    #[test]
    fn mistakes_name_their_cause() {
        let brackets = "(".repeat(200_000);
        for (text, cause) in [
            ("1/(2-2)", "division by zero"),
            ("0^-1", "division by zero"),
            ("1/2x", "quotient or the divisor"),
            ("2^2x", "where this exponent ends"),
            ("x(1-x)", "not a function"),
            ("0,5", "decimals with a point"),
            ("log(x)", "base 10"),
            ("[2, 1]", "empty"),
            ("x +- 1", "two rational numbers"),
            ("1 +", "text ends"),
            ("1 2", "expected an operator"),
            ("9^9^9^9", "power may be at most"),
            ("(9^9999)^9999", "too large"),
            ("1e999999999999", "exponent"),
            (&brackets, "nested"),
        ] {
            let message = parse_quantity(text, &mut Letters).unwrap_err().message;
            assert!(message.contains(cause), "{message}");
        }
    }
}
