#include "core/language/syntax/model_parser.h"

#include "core/language/spellings.h"
#include "core/language/syntax/relation_parser.h"
#include "core/text/strings.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

/// Whether the formula holds a vector or a matrix.
bool holdsList(const Syntax& syntax) {
    return syntax.kind == Syntax::Kind::Row || syntax.kind == Syntax::Kind::Rows ||
           (syntax.kind == Syntax::Kind::Call && syntax.token->isWord("zeros ones eye")) ||
           std::ranges::any_of(syntax.parts, holdsList);
}

class ModelParser {
public:
    ModelParser(const Vocabulary& vocabulary, std::u32string_view text, Model& model, std::vector<Diagnostic>& warnings)
        : m_vocabulary(vocabulary), m_model(model), m_expressions(vocabulary, model),
          m_relations(m_expressions, vocabulary, text, warnings) {}

    void run(const std::vector<Sentence>& sentences) {
        for (const Sentence& sentence : sentences) {
            for (const Token& token : sentence.tokens) {
                const std::vector<std::string_view> parts = split(token.text, '_');
                m_model.matrixNames.emplace(token.isName() && parts.size() == 2 && isDoubleIndex(parts[1]) ? parts[0]
                                                                                                           : "");
            }
            m_model.countsFromOne = m_model.countsFromOne || sentence.keyword.isWord("var param");
            const std::size_t first = m_model.families.size();
            parse(sentence);
            for (Family& family : std::span(m_model.families).subspan(first)) {
                std::ranges::for_each(family.relations,
                                      [&](Relation& relation) { relation.followsWhere = sentence.followsWhere; });
            }
        }
        defineData();
    }

private:
    void parse(const Sentence& sentence) {
        using Kind = Sentence::Kind;
        const Tokens tokens = sentence.tokens;
        switch (sentence.kind) {
        case Kind::Title: m_model.title = tokens.front().text; break;
        case Kind::Note: m_model.notes.push_back(tokens.front().text); break;
        case Kind::Source: m_model.sources.push_back(tokens.front().text); break;
        case Kind::Variables: parseVariables(sentence); break;
        case Kind::Parameter: forEachPart(tokens, &ModelParser::parseParameter); break;
        case Kind::Let: parseDefinition(sentence); break;
        case Kind::Minimize:
        case Kind::Maximize: parseObjective(sentence); break;
        case Kind::Constraints: m_relations.parse(tokens, m_model.families); break;
        case Kind::Domain:
            std::ranges::for_each(tokens, [this](const Token& token) { m_model.listed.insert(token.text); });
            m_relations.parse(tokens, m_model.families, true);
            break;
        case Kind::Start: parseStart(sentence); break;
        case Kind::View: forEachPart(tokens, &ModelParser::parseView); break;
        case Kind::Known: parseKnown(sentence); break;
        case Kind::Draw: parseDrawing(sentence); break;
        }
    }

    void forEachPart(Tokens tokens, void (ModelParser::*parsePart)(Tokens)) {
        refuseDecimalCommas(tokens);
        for (const Tokens& part : splitAtCommas(tokens)) {
            (this->*parsePart)(part);
        }
    }

    /// "x, y", "x y", "x in R^3", and AMPL's "x{1..3} >= 0, := 1". What follows the names applies to each.
    void parseVariables(const Sentence& sentence) {
        refuseIntegrality(sentence.tokens);
        refuseDecimalCommas(sentence.tokens);
        std::vector<Declaration>& declarations = m_model.declarations;
        const std::size_t before = declarations.size();
        std::size_t first = before;
        std::size_t running = 0;
        bool hasAttributes = false;
        for (Tokens rest = sentence.tokens; !rest.empty();) {
            std::size_t length = 1;
            if ((isRelationOrIn(rest[0]) || rest[0].is(":=")) && declarations.size() > before) {
                length += findOutsideBrackets(rest.subspan(1), [](const Token& token) {
                    return token.is(",") || token.is(":=") || token.isRelation();
                });
                parseAttribute(rest.first(length), std::span(declarations).subspan(first), !hasAttributes);
                hasAttributes = true;
            } else if (!rest[0].is(",")) {
                first = std::exchange(hasAttributes, false) || running > 0 ? declarations.size() : first;
                m_expressions.endRanges(running);
                length = rest.size() > 1 && rest[1].is("{") ? closingBracket(rest, 1) + 1 : 1;
                declarations.push_back(declarationOf(rest.first(length)));
                running = declarations.back().ranges.size();
                first = running > 0 ? declarations.size() - 1 : first;
            }
            rest = rest.subspan(length);
        }
        m_expressions.endRanges(running);
        if (declarations.size() == before) {
            throw InputError(sentence.keyword.span, "the names of the variables are missing");
        }
    }

    Declaration declarationOf(Tokens tokens) {
        if (!tokens[0].isName() || std::ssize(m_model.declarations) == limits::variables) {
            throw InputError(tokens[0].span, tokens[0].isName() ? "the problem has more than the limit of 500 variables"
                                                                : "a name is expected here");
        }
        Declaration declaration{Syntax::ofName(tokens[0])};
        if (tokens.size() > 1) {
            declaration.ranges = m_expressions.beginRanges(readDeclaredRanges(innerOf(tokens.subspan(1))));
            if (declaration.ranges.empty()) {
                throw InputError(spanOf(tokens.subspan(1)),
                                 "this range cannot be read: write it as in x{1..3}; named sets are not read");
            }
            declaration.variable = {Syntax::Kind::Index, &tokens[1], tokens.first(1), {declaration.variable}};
            for (const Syntax& range : declaration.ranges) {
                declaration.variable.parts.push_back(Syntax::ofName(*range.token));
            }
        }
        return declaration;
    }

    void parseAttribute(Tokens tokens, std::span<Declaration> declarations, bool isFirst) {
        if (isFirst) {
            m_model.families.push_back({declarations[0].ranges, {}, true});
        }
        m_copies += declarations.size() * tokens.size();
        if (m_copies > limits::operations) {
            throw InputError(tokens[0].span,
                             "with its lists written out, the problem has more than the limit of 1,000,000 operations");
        }
        Relation relation;
        for (Declaration& declaration : declarations) {
            relation.members.push_back(declaration.variable);
            declaration.start =
                tokens[0].is(":=") ? m_expressions.parse(tokens.subspan(1), tokens[0].span) : declaration.start;
        }
        if (!tokens[0].is(":=")) {
            m_relations.parseRest(tokens, relation);
            declarations[0].dimension =
                declarations.size() == 1 && relation.dimension ? relation.dimension : declarations[0].dimension;
            m_model.families.back().relations.push_back(std::move(relation));
        }
    }

    void parseParameter(Tokens tokens) {
        if (definitionHeadLength(tokens) != 1) {
            throw InputError(spanOf(tokens), "a parameter is written 'parameter a = 1' or 'parameter a = 1 in [0, 2]'; "
                                             "data is written 'a = [1, 2, 3]'");
        }
        const std::size_t in = std::max<std::size_t>(
            2, findOutsideBrackets(tokens, [](const Token& token) { return token.isWord("in"); }));
        m_model.parameters.push_back(
            {tokens.data(), m_expressions.parse(tokens.subspan(2, in - 2), tokens[1].span),
             in < tokens.size() ? std::optional(m_relations.parseInterval(tokens.subspan(in + 1), tokens[in].span))
                                : std::nullopt});
    }

    void parseDefinition(const Sentence& sentence) {
        const Tokens tokens = sentence.tokens;
        const std::size_t head = definitionHeadLength(tokens);
        if (head == 0) {
            throw InputError(sentence.span(), "a definition is written 'let r = x^2 + y^2' or 'let g(t) = t^2'");
        }
        // A declared variable on the left of `=` makes a constraint, and on the left of AMPL's `:=` a start.
        const std::string stem = tokens[0].text.substr(0, tokens[0].text.find_last_not_of("0123456789_") + 1);
        if (head == 1 &&
            (m_vocabulary.declared.contains(tokens[0].text) || m_vocabulary.declared.contains(stem + "{")) &&
            (tokens[1].is(":=") || !sentence.keyword.isWord(keywords::let))) {
            tokens[1].is(":=") ? parseStartValue(tokens) : m_relations.parse(tokens, m_model.families);
            return;
        }
        Tokens formals = tokens.subspan(1, head - 1);
        Tokens body = tokens.subspan(head + 1);
        if (body.size() > 2 && body[0].is("@") && body[1].is("(")) { // MATLAB's f = @(x) …
            formals = body.subspan(1, closingBracket(body, 1));
            body = body.subspan(1 + formals.size());
        } else if (const std::size_t colon = findOutsideBrackets(body, ":");
                   colon < body.size() && body[0].isWord("lambda")) {
            formals = body.subspan(1, colon - 1);
            body = body.subspan(colon + 1);
        }
        Definition definition{tokens.data(), m_expressions.parse(body, tokens[head].span), {}, tokens};
        for (const Token& formal : formals) {
            if (formal.isName()) {
                (definition.formals ? *definition.formals : definition.formals.emplace()).push_back(&formal);
            }
        }
        m_model.definitions.push_back(std::move(definition));
    }

    void parseObjective(const Sentence& sentence) {
        Objective& objective = m_model.objective;
        objective.maximizes = sentence.kind == Sentence::Kind::Maximize;
        objective.firstFamily = m_model.families.size();
        Tokens tokens = sentence.tokens;
        tokens = tokens.subspan(
            tokens.size() > 2 && tokens[0].isName() && tokens[1].is(":") ? 2 : 0); // AMPL's "minimize cost: …"
        if (const std::size_t head = definitionHeadLength(tokens);
            head > 0 && !m_vocabulary.values.contains(tokens[0].text)) {
            objective.name = head == 1 ? tokens.data() : nullptr;
            tokens = tokens.subspan(head + 1);
        }
        const bool isSet = isBracketed(tokens) && tokens[0].is("{") &&
                           findOutsideBrackets(innerOf(tokens), ":") + 2 < tokens.size(); // min {f : constraints}
        tokens = isSet ? innerOf(tokens) : tokens;
        const Tokens formula = tokens.first(findOutsideBrackets(tokens, isSet ? ":" : ","));
        refuseDecimalCommas(tokens.first(std::min(tokens.size(), formula.size() + 2)));
        if (const std::size_t at = findOutsideBrackets(formula, [](const Token& token) { return token.isRelation(); });
            at < formula.size()) {
            throw InputError(formula[at].span, "the objective cannot hold " + inQuotes(formula[at].text) +
                                                   ": write 'subject to' before the constraints");
        }
        if (formula.empty()) {
            throw InputError(sentence.keyword.span, std::string("the expression to ") +
                                                        (objective.maximizes ? "maximize" : "minimize") +
                                                        " is missing");
        }
        m_vocabulary.refuseStrayWords(formula);
        objective.formula = m_expressions.parse(formula, sentence.keyword.span);
        m_relations.parse(tokens.subspan(std::min(tokens.size(), formula.size() + 1)), m_model.families);
    }

    /// (1, 2), or 1, 2 without the brackets.
    Syntax parsePoint(Tokens tokens, const SourceSpan& place) {
        const Tokens entries = isBracketed(tokens) && tokens[0].is("{") ? innerOf(tokens) : tokens;
        return findOutsideBrackets(entries, ",") < entries.size() ? m_expressions.parseEntries(entries, tokens)
                                                                  : m_expressions.parse(tokens, place);
    }

    void parseStartValue(Tokens tokens) {
        if (definitionHeadLength(tokens) != 1) {
            throw InputError(spanOf(tokens), "a start is written 'start (1, 2)' or 'start x = 1, y = 2'");
        }
        m_model.directives.push_back(
            {Directive::Kind::StartValue, tokens.data(), {m_expressions.parse(tokens.subspan(2), tokens[1].span)}});
    }

    void parseStart(const Sentence& sentence) {
        Tokens tokens = sentence.tokens;
        tokens = tokens.subspan(
            !tokens.empty() && (tokens[0].is("=") || tokens[0].is(":=") || tokens[0].isWord("at from")) ? 1 : 0);
        m_model.startSpan = sentence.span();
        if (hasRelation(tokens)) {
            forEachPart(tokens, &ModelParser::parseStartValue);
        } else {
            m_model.directives.push_back(
                {Directive::Kind::StartPoint, &sentence.keyword, {parsePoint(tokens, sentence.keyword.span)}});
        }
    }

    void parseView(Tokens tokens) {
        if (tokens.size() > 2 && tokens[1].isWord("in")) {
            m_model.directives.push_back(
                {Directive::Kind::View, tokens.data(), {m_relations.parseInterval(tokens.subspan(2), tokens[1].span)}});
            return;
        }
        const std::size_t at = findOutsideBrackets(tokens, isRelationOrIn);
        if (at + 3 >= tokens.size() || !tokens[at].text.starts_with('<') || !tokens[at + 2].text.starts_with('<')) {
            throw InputError(spanOf(tokens), "a view is written 'view -3 <= x <= 3'");
        }
        const Syntax ends{Syntax::Kind::Row,
                          tokens.data(),
                          tokens,
                          {m_expressions.parse(tokens.first(at), tokens[at].span),
                           m_expressions.parse(tokens.subspan(at + 3), tokens[at].span)}};
        m_model.directives.push_back({Directive::Kind::View, &tokens[at + 1], {ends}});
    }

    void parseKnown(const Sentence& sentence) {
        const Tokens tokens = sentence.tokens;
        Directive known{Directive::Kind::Known, tokens.data(), {}};
        if (definitionHeadLength(tokens) == 1) {
            const Tokens rest = tokens.subspan(2);
            const std::size_t at = findOutsideBrackets(rest, [](const Token& token) { return token.isWord("at"); });
            known.parts.push_back(m_expressions.parse(rest.first(at), tokens[1].span));
            if (at < rest.size()) {
                known.parts.push_back(parsePoint(rest.subspan(at + 1), rest[at].span));
            }
        } else if (tokens.size() != 1 || !tokens[0].isWord("infeasible unbounded degenerate")) {
            throw InputError(sentence.span(),
                             "write 'known f = 1 at (0, 1)', or 'known' and infeasible, unbounded or degenerate");
        }
        m_model.directives.push_back(std::move(known));
    }

    void parseDrawing(const Sentence& sentence) {
        const Tokens tokens = sentence.tokens;
        const bool isLabel = tokens.size() > 3 && tokens[0].isWord("label") && tokens[2].isWord("at");
        const bool isShape = tokens.size() > 3 && tokens[0].isWord("curve region starts") && tokens[2].is(":");
        if (!(isLabel || isShape) || tokens[1].kind != Token::Kind::Quoted) {
            throw InputError(sentence.span(),
                             "write 'draw curve \"text\": y = x^2', the same with region or starts and "
                             "inequalities, or 'draw label \"text\" at (1, 2)'");
        }
        Directive drawing{Directive::Kind::Draw, tokens.data(), {}, &tokens[1]};
        if (isLabel) {
            drawing.parts.push_back(parsePoint(tokens.subspan(3), tokens[2].span));
        } else {
            m_relations.parse(tokens.subspan(3), drawing.relations);
        }
        m_model.directives.push_back(std::move(drawing));
    }

    /// Among the constraints, "A = [1 2; 3 4]" and the "n = 3" of a range define data. Beside such data, so does
    /// "where b = 1".
    void defineData() {
        std::set<std::string> known = m_vocabulary.values;
        bool hasData = std::ranges::any_of(m_model.definitions, holdsList, &Definition::body);
        const auto defines = [&](const Relation& relation, bool takesNumbers) {
            if (relation.members.size() != 1 || !relation.members[0].isName() || relation.sides.size() != 1 ||
                relation.in != nullptr || !relation.sides[0].joint->is("=")) {
                return false;
            }
            const Token& name = *relation.members[0].token;
            const Syntax& value = relation.sides[0];
            const bool isConstant = std::ranges::all_of(value.tokens, [&](const Token& token) {
                return !token.isName() || (known.contains(token.text) && !m_vocabulary.declared.contains(token.text)) ||
                       builtInFunction(token.text) || token.isWord("pi e inf none") || token.text == "T" ||
                       token.isWord(keywords::vectorFunctions);
            });
            const bool isWanted = takesNumbers
                                      ? m_model.sizeNames.contains(name.text) || (hasData && relation.followsWhere)
                                      : holdsList(value);
            if (!isConstant || !isWanted || known.contains(name.text)) {
                return false;
            }
            hasData = hasData || !takesNumbers;
            known.insert(name.text);
            m_model.definitions.push_back({&name, value, {}, {&name, std::to_address(value.tokens.end())}});
            return true;
        };
        for (const bool takesNumbers : {false, true}) {
            for (Family& family : m_model.families) {
                std::erase_if(family.relations, [&](const Relation& relation) {
                    return !family.isDeclared && defines(relation, takesNumbers);
                });
            }
        }
    }

    const Vocabulary& m_vocabulary;
    Model& m_model;
    ExpressionParser m_expressions;
    RelationParser m_relations;
    std::size_t m_copies = 0;
};

} // namespace

void parseModel(const std::vector<Sentence>& sentences, const Vocabulary& vocabulary, std::u32string_view text,
                Model& model, std::vector<Diagnostic>& warnings) {
    ModelParser(vocabulary, text, model, warnings).run(sentences);
}

} // namespace innerpath
