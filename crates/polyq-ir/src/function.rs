use serde::{Deserialize, Serialize};

/// An operation of the function library, named for what it does. A frontend's table maps the
/// language's own names onto these.
///
/// The subject (a method's receiver) is the first argument. `each` is a
/// [`Kind::Lambda`](crate::Kind::Lambda), and `?` marks what may be left out. A wrong type gives
/// what the call's [`Mismatch`](crate::Mismatch) says; under `Warn`, a null subject gives null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Function {
    /// `(number)`: without its sign.
    Abs,
    /// `(number)`: rounded up.
    Ceil,
    /// `(number)`: rounded down.
    Floor,
    /// `(number or duration)`: with the opposite sign.
    Negate,
    /// `(numbers)`: their sum.
    Sum,
    /// `(numbers)`: their mean, or null of none.
    Average,

    /// `(string, prefix)`.
    StartsWith,
    /// `(string, suffix)`.
    EndsWith,
    /// `(string)`: in lower case.
    Lower,
    /// `(string)`: in upper case.
    Upper,
    /// `(string)`: each word with a capital and then lower case.
    Title,
    /// `(string)`: without white space at its ends.
    Trim,
    /// `(string, separator, count?)`: the pieces, or the first `count` of them.
    Split,
    /// `(string, old, new)`: with every `old` replaced.
    Replace,
    /// `(string, count)`.
    Repeat,
    /// `(string, regex)`: whether an ECMAScript regex matches anywhere in it.
    Matches,

    /// `(string, list or object)`: how many code points, items or members.
    Length,
    /// `(any)`: whether it is null, `""`, `[]` or `{}`. True of a null subject.
    IsEmpty,
    /// `(string or list, value)`: whether it has that substring or an equal item.
    Contains,
    /// `(string, list or object, value)`: as `Contains`, or whether an object has that key.
    Includes,
    /// `(string or list, value...)`: `Contains` of all, comparing links by their files.
    ContainsAll,
    /// `(string or list, value...)`: `Contains` of any, comparing links by their files.
    ContainsAny,
    /// `(string or list)`: back to front.
    Reverse,
    /// `(string or list, start, end?)`: a part. Negative positions count from the end.
    Slice,
    /// `(list or object, index or key)`: that item or member, or null.
    At,
    /// `(any)`: an object's member of the property's name, or else that property.
    Property(Property),

    /// `(list, each)`: the items for which `each` is true, zero being false.
    Filter,
    /// `(list, each)`: what `each` gives for every item, nulls included.
    Map,
    /// `(list, each, initial)`: the last accumulator that `each` gives.
    Reduce,
    /// `(list)`: with lists in it replaced by their items, one level deep.
    Flat,
    /// `(list)`: without the items that equal an earlier one.
    Unique,
    /// `(numbers or strings)`: in ascending order.
    Sort,
    /// `(list)`: in ascending order, and by type where types differ.
    SortMixed,
    /// `(list, each)`: in the order of the numbers or strings that `each` gives.
    SortBy,
    /// `(numbers or strings)`: the least, or null of none.
    Min,
    /// `(numbers or strings)`: the greatest, or null of none.
    Max,
    /// `(list, each)`: the first item for which `each` gives the least.
    MinBy,
    /// `(list, each)`: the first item for which `each` gives the greatest.
    MaxBy,
    /// `(strings, separator)`: as one string.
    Join,
    /// `(list, separator)`: the items' text as one string.
    JoinText,

    /// `(object)`: its keys, in order.
    Keys,
    /// `(object)`: its values, in order.
    Values,
    /// `(object...)`: all their members. The last of a key wins.
    Merge,

    /// `(any...)`: the first that is not null. All are evaluated.
    NotNull,
    /// `(any)`: `"null"`, `"boolean"`, `"number"`, `"string"`, `"array"` or `"object"`.
    Type,
    /// `(any, name)`: whether it is, or spells, a value of that type.
    IsType,
    /// `(any)`: whether it is true, zero being false.
    IsTruthy,
    /// `(any)`: a list as it is, and anything else as a list of one.
    ToList,
    /// `(any)`: a string as it is, and anything else as JSON.
    ToJson,
    /// `(any)`: as a person would write it. `2.0` is `"2"`, and a date has no quotes.
    ToText,
    /// `(any)`: a number as it is, the number that a string spells in JSON, or else null.
    ParseNumber,
    /// `(any)`: the number that a string spells, 1 or 0 of a boolean, or a date's milliseconds.
    ToNumber,

    /// `()`: the run's instant.
    Now,
    /// `()`: the run's date.
    Today,
    /// `(string or datetime)`: the date.
    Date,
    /// `(string or date)`: the datetime.
    DateTime,
    /// `(datetime)`: its time of day, as `HH:mm:ss`.
    Time,
    /// `(date, pattern)`: the date as text.
    Format,
    /// `(string)`: the duration that it spells.
    Duration,

    /// `(string or note)`: a link to it.
    Link,
    /// `(link)`: the note that it names, or null.
    AsFile,
    /// `(note, display?)`: a link to it.
    AsLink,
    /// `(note, link or note)`: whether the first links to the second.
    HasLink,
    /// `(note, tag...)`: whether it has one of the tags, or a tag nested under one.
    HasTag,
    /// `(note, object or list, key or index)`: whether it has that member or item, null or not.
    HasProperty,
    /// `(note, folder)`: whether it lies in or below that folder.
    InFolder,
}

/// Something that a string, a list or a date has, and that reads like a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Property {
    /// How many code points or items.
    Length,
    /// The year.
    Year,
    /// The month, from 1.
    Month,
    /// The day of the month, from 1.
    Day,
    /// The hour, from 0.
    Hour,
    /// The minute, from 0.
    Minute,
    /// The second, from 0.
    Second,
    /// The day of the week, from 0 for Sunday.
    DayOfWeek,
}

impl Property {
    /// The name of the member that stands in for it on an object.
    pub fn name(self) -> &'static str {
        match self {
            Self::Length => "length",
            Self::Year => "year",
            Self::Month => "month",
            Self::Day => "day",
            Self::Hour => "hour",
            Self::Minute => "minute",
            Self::Second => "second",
            Self::DayOfWeek => "dayOfWeek",
        }
    }
}
